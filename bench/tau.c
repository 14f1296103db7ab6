// Measures τ, the unit of the cost model (base/cost_model.h), and prints it in seconds.
#include <stdio.h>

#include "support/yardstick.h"

int main(void) {
    printf("%.4e\n", measure_tau());
    return 0;
}
