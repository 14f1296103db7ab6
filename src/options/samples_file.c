#include "options/samples_file.h"

#include "base/checksum.h"
#include "input/text.h"
#include "options/definitions.h"

// The order of the columns does not matter.
static uint64_t checksum_of_table(const SampleTable *table) {
    uint64_t checksum = 0;
    for (int c = 0; c < table->columns; c++) {
        uint64_t column = 0;
        for (const char *letter = table->names[c]; *letter; letter++)
            column = checksum_mix(column) + (unsigned char)*letter;
        for (int64_t row = 0; row < table->rows; row++)
            column = checksum_mix(column) + bits_of(sample_table_value(table, row, c));
        checksum += checksum_mix(column);
    }
    return checksum;
}

Status samples_file_read(Comm *comm, const Database *database, SamplesFile *file) {
    const Entry path = database_get(database, option_named("samples_file"));
    SampleTable *table = &file->table;
    if (!path.text) return OK;
    if (comm->rank == 0 && sample_table_read(path.text, (NameTest){name_is_mentioned, database},
                                             table, &comm->error) != OK)
        text_prefix_error(&comm->error, "%s", path.label);
    TRY(comm_check_error(comm));
    MPI_Bcast(table, offsetof(SampleTable, values), MPI_BYTE, 0, comm->mpi_comm);
    const int64_t count = table->rows * table->columns;
    double *values = buffer_reserve(&comm->error, &table->values, count, sizeof *values);
    TRY(comm_check_error(comm));
    comm_broadcast(comm, values, (int)count);
    file->checksum = checksum_of_table(table);
    return OK;
}
