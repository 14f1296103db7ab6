#include "store/record_archive.h"

Name output_archive_name(const Output *output) {
    static const char *const GROUPS[] = {
        [ON_GRID] = "grid",     [ON_WALL] = "wall",       [ON_PANELS] = "panels",
        [ROW_TIME] = "row",     [IN_HISTORY] = "scalars", [PER_SURFACE] = "surfaces",
        [AT_PROBES] = "probes", [TIME_MEAN] = "mean",     [TIME_COVARIANCE] = "covariance"};
    return member_path(GROUPS[output->placement], output->name);
}

// Counts the output's values among the first `end` values of consecutive records.
static int64_t count_before(const RecordLayout *record, const Output *output, int64_t end) {
    return end / record->length * output->count +
           min(max(end % record->length - output->offset, 0), output->count);
}

// Returns the output's values that lie in `part`, numbered consecutively through the records.
static Range output_part(const RecordLayout *record, const Output *output, Range part) {
    const int64_t first = count_before(record, output, part.first);
    return (Range){first, count_before(record, output, part.first + part.count) - first};
}

typedef enum { PACK, UNPACK } Direction;

static void copy_output(const RecordLayout *record, const Output *output, Range part,
                        double *values, double *packed, Direction direction) {
    const Range own = output_part(record, output, part);
    for (int64_t done = 0; done < own.count;) {
        const int64_t index = own.first + done, within = index % output->count;
        const int64_t count = min(output->count - within, own.count - done);
        double *place = values + (index / output->count * record->length + output->offset + within -
                                  part.first);
        memcpy(direction == PACK ? packed + done : place, direction == PACK ? place : packed + done,
               (size_t)count * sizeof *place);
        done += count;
    }
}

Status records_serialize(Archive *archive, const char *group, const RecordLayout *record,
                         Range part, double *values) {
    int64_t longest = 0;
    for (int o = 0; archive->mode != ARCHIVE_MEASURE && o < record->count; o++)
        longest = max(longest, output_part(record, &record->outputs[o], part).count);
    double *packed = allocate(&archive->comm->error, longest, sizeof *packed);
    const bool has_room = comm_check_error(archive->comm) == OK;
    const size_t mark = archive_enter(archive, group);
    for (int o = 0; has_room && o < record->count; o++) {
        const Output *output = &record->outputs[o];
        const int64_t count = output_part(record, output, part).count;
        if (archive->mode == ARCHIVE_SAVE) copy_output(record, output, part, values, packed, PACK);
        for (int64_t i = 0; archive_is_loading(archive) && i < count; i++)
            packed[i] = NAN;
        archive_distributed(archive, output_archive_name(output).text, ITEM_REAL, packed, count);
        if (archive_is_loading(archive)) copy_output(record, output, part, values, packed, UNPACK);
    }
    archive_leave(archive, mark);
    free(packed);
    return has_room ? OK : archive->comm->error.status;
}
