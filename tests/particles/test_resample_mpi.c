// Tests that resampling and seeding conserve the local circulation, on any number of ranks.
#include "particles/sort_resample.h"
#include "scheme/paper/lattice.h"
#include "scheme/paper/paper.h"
#include "support/unit.h"

enum { COUNT = 20000 };
static const double STRENGTH = 0.7;

// Strengths from 0 to 2, positive on the right and negative on the left, with an overlap.
static Particles mixed_particles(Range range) {
    Particles particles = {0};
    particles_resize(&particles, range.count, &(Error){0});
    for (int64_t i = 0; i < range.count; i++) {
        uint64_t seed = 8 * (uint64_t)(range.first + i);
        const double x1 = seeded_normal(&seed), x2 = -fabs(seeded_normal(&seed));
        const double gamma = copysign(seeded_uniform(&seed, 0, 2), x1 + 0.3 * seeded_normal(&seed));
        particles_set(&particles, i, x1, x2, gamma);
    }
    return particles;
}

static void resample_on(MPI_Comm mpi_comm, double cancellation_size, uint64_t seed,
                        Particles *particles) {
    Comm comm = comm_wrap(mpi_comm);
    Sorter sorter = {0};
    assert_int_equal(
        sort_resample(&comm, &sorter,
                      (Resampling){STRENGTH, cancellation_size, {.seed = seed}, EVERYWHERE},
                      particles),
        OK);
    sorter_release(&sorter);
}

static double moment(const Particles *particles) {
    double sum = 0;
    for (int64_t i = 0; i < particles->count; i++)
        sum += particles->gamma[i] * sin(particles->x1[i] + 1) * exp(particles->x2[i]);
    return sum;
}

static void resampling_is_unbiased_with_low_variance(void **state) {
    (void)state;
    enum { SEEDS = 60 };
    double mean = 0, squares = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
        Particles particles = mixed_particles((Range){0, COUNT});
        const double before = moment(&particles);
        resample_on(MPI_COMM_SELF, 1e-3, seed, &particles);
        for (int64_t i = 0; i < particles.count; i++)
            assert_true(fabs(particles.gamma[i]) == STRENGTH);
        mean += (moment(&particles) - before) / SEEDS;
        squares += square(moment(&particles) - before) / SEEDS;
        particles_release(&particles);
    }
    assert_within(mean, 0, 4 * sqrt(squares / SEEDS));
    assert_true(sqrt(squares) < 3); // rounding each weight on its own would give 17
}

static void opposite_neighbours_cancel(void **state) {
    (void)state;
    Particles apart = mixed_particles((Range){0, COUNT}),
              close = mixed_particles((Range){0, COUNT});
    resample_on(MPI_COMM_SELF, 1e-3, 1, &apart);
    resample_on(MPI_COMM_SELF, 0.05, 1, &close);
    assert_true(close.count < 0.93 * (double)apart.count);
    double difference = 0;
    for (int64_t i = 0; i < apart.count; i++)
        difference += apart.gamma[i] - (i < close.count ? close.gamma[i] : 0);
    assert_within(difference, 0, 4 * STRENGTH);
    particles_release(&apart);
    particles_release(&close);
}

// Moves particle 0 to `distance` along x1, which gives the curve more levels.
static Particles with_outlier(Particles particles, double distance) {
    if (particles.count > 0 && distance > 0) particles_set(&particles, 0, distance, -1, STRENGTH);
    return particles;
}

// Two points that are d apart along an axis share a randomly shifted square of side s with the
// chance 1 - d/s, or never if d > s. The curves have from 10 to 41 levels.
static void the_squares_keep_their_size_in_any_domain(void **state) {
    (void)state;
    static const double SIDE = 1e-3, DISTANCES[] = {0, 50, 100, 200, 400, 1e4, 5e6, 1e9};
    for (int d = 0; d < COUNT_OF(DISTANCES); d++)
        for (int quarters = 1; quarters <= 5; quarters += 2) {
            enum { PAIRS = 4900, PER_ROW = 70 };
            Particles particles = {0};
            particles_resize(&particles, 2 * PAIRS + 1, &(Error){0});
            particles_set(&particles, 0, -0.01, -1, STRENGTH);
            uint64_t seed = 0;
            for (int pair = 0; pair < PAIRS; pair++) {
                const int row = pair / PER_ROW, column = pair % PER_ROW, is_upright = pair % 2;
                const double x1 = SIDE * (5 * column + seeded_uniform(&seed, 0, 1)),
                             x2 = SIDE * (5 * row + seeded_uniform(&seed, 0, 1)) - 1,
                             apart = SIDE * quarters / 4;
                particles_set(&particles, 2 * pair + 1, x1, x2, STRENGTH);
                particles_set(&particles, 2 * pair + 2, x1 + !is_upright * apart,
                              x2 + is_upright * apart, -STRENGTH);
            }
            particles = with_outlier(particles, DISTANCES[d]);
            resample_on(MPI_COMM_SELF, SIDE, d, &particles);
            const double cancelled = 1 - (double)(particles.count - 1) / (2 * PAIRS);
            assert_within(cancelled, max(1 - quarters / 4., 0), quarters < 4 ? 0.025 : 0);
            particles_release(&particles);
        }
}

static void assert_ranks_hold_even_blocks(double outlier) {
    Comm comm = comm_wrap(MPI_COMM_WORLD);
    Particles serial = with_outlier(mixed_particles((Range){0, COUNT}), outlier);
    Particles parallel =
        with_outlier(mixed_particles((Range){0, comm.rank == comm.size - 1 ? COUNT : 0}), outlier);
    for (int round = 0; round < 2; round++) {
        resample_on(MPI_COMM_SELF, 0.05, round, &serial);
        resample_on(comm.mpi_comm, 0.05, round, &parallel);
    }
    const int64_t first = comm_exscan(&comm, parallel.count);
    assert_int_equal(comm_sum(&comm, parallel.count), serial.count);
    assert_within((double)(parallel.count * comm.size) / (double)serial.count, 1, 0.1);
    assert_memory_equal(parallel.x1, serial.x1 + first, parallel.count * sizeof(double));
    assert_memory_equal(parallel.gamma, serial.gamma + first, parallel.count * sizeof(double));
    particles_release(&serial);
    particles_release(&parallel);
}

static void ranks_hold_even_blocks_of_one_sequence(void **state) {
    (void)state;
    assert_ranks_hold_even_blocks(0);
    assert_ranks_hold_even_blocks(2e4); // 19 levels
    assert_ranks_hold_even_blocks(1e9); // 35 levels
}

static void the_lattice_tiles_its_region(void **state) {
    (void)state;
    const Lattice lattice = lattice_of((double[]){0.4, 0.3, 0.025}, (int64_t[]){15, 21, 10}, 2);
    Cells cells = {0};
    zone_cells(lattice.fine, EVERYWHERE, &cells, &(Error){0});
    zone_cells(lattice.coarse, (Bounds){-9, 9, -5, 0}, &cells, &(Error){0});
    assert_int_equal(cells.count, 7 * 10 + 5 * 15);
    double area = 0, moment2 = 0, top = -1;
    for (int64_t c = 0; c < cells.count; c++) {
        area += cells.cell[c].area;
        moment2 += cells.cell[c].area * cells.cell[c].x2;
        top = max(top, cells.cell[c].x2);
    }
    assert_within(top, -0.025, 1e-15);
    assert_within(area, 2 * (5 - 0.0125), 1e-12);
    assert_within(moment2, square(0.0125) - 25, 1e-12);
    cells_release(&cells);
}

static void repeated_seeding_keeps_the_ranks_balanced(void **state) {
    (void)state;
    Comm comm = comm_wrap(MPI_COMM_WORLD);
    Cells cells = {0};
    cells_tile(&cells, (Bounds){0, 1, -1, 0}, 1, 1, &comm.error);
    cells.amount[0] = 1;
    Particles born = {.extras = WITH_LABEL};
    const StepContext context = {
        .comm = &comm, .method = &(Method){.copies = 2}, .counters = &(Counters){0}};
    Population population = {.context = &context};
    int64_t local_count = 0;
    for (int step = 0; step < 100; step++) {
        PAPER.seed(&population, (Birth){&cells, 1, DRAW_INITIAL, TREATMENT_TWIN}, &born);
        local_count += born.count;
    }
    assert_within((double)local_count, 400. / comm.size, 1);
    particles_release(&born);
    cells_release(&cells);
}

MAIN_WITH_MPI(cmocka_unit_test(resampling_is_unbiased_with_low_variance),
              cmocka_unit_test(opposite_neighbours_cancel),
              cmocka_unit_test(the_squares_keep_their_size_in_any_domain),
              cmocka_unit_test(ranks_hold_even_blocks_of_one_sequence),
              cmocka_unit_test(the_lattice_tiles_its_region),
              cmocka_unit_test(repeated_seeding_keeps_the_ranks_balanced))
