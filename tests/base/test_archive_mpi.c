// State that is stored by name: members come and go between versions, and ranks between runs.
#include "particles/particles.h"
#include "support/saved.h"

enum { LENGTH = 10007 };

typedef struct {
    int64_t steps;
    double pairs[3][2];
    double added; // by a later version
} Example;

static void describe_earlier(void *contents, Archive *archive) {
    Example *example = contents;
    const size_t mark = archive_enter(archive, "example");
    archive_integer(archive, "steps", &example->steps);
    archive_strided(archive, "second", &example->pairs[0][1], 3, (Striding){1, 2});
    archive_leave(archive, mark);
}

static void describe_later(void *contents, Archive *archive) {
    archive_real(archive, "example/added", &((Example *)contents)->added);
    describe_earlier(contents, archive);
}

static void a_new_member_takes_its_default_from_an_old_file(void **state) {
    (void)state;
    Comm comm = comm_wrap(MPI_COMM_WORLD);
    Example saved = {INT64_MAX, {{1, 2}, {3, 4}, {5, 6}}, 7}, loaded = {.added = -1};
    assert_int_equal(pass_through_file((Serialized){describe_earlier, &saved}, &comm,
                                       (Serialized){describe_later, &loaded}),
                     OK);
    assert_memory_equal(&loaded, (&(Example){INT64_MAX, {{0, 2}, {0, 4}, {0, 6}}, -1}),
                        sizeof loaded);
    assert_int_equal(pass_through_file((Serialized){describe_later, &saved}, &comm,
                                       (Serialized){describe_later, &loaded}),
                     OK);
    assert_within(loaded.added, 7, 0);
}

static void describe_longer(void *contents, Archive *archive) {
    archive_reals(archive, "example/second", &((Example *)contents)->pairs[0][0], 4);
}

static void describe_required(void *contents, Archive *archive) {
    archive_require(archive, "example/added");
    describe_later(contents, archive);
}

static void another_length_or_a_lost_required_name_is_damage(void **state) {
    (void)state;
    Example saved = {0}, loaded = {0};
    const Serialized readers[] = {{describe_longer, &loaded}, {describe_required, &loaded}};
    const char *const words[] = {"second has 3 items, and this run needs 4", "added is missing"};
    for (int r = 0; r < COUNT_OF(readers); r++) {
        Comm comm = comm_wrap(MPI_COMM_WORLD);
        assert_int_equal(
            pass_through_file((Serialized){describe_earlier, &saved}, &comm, readers[r]),
            BAD_INPUT);
        assert_non_null(strstr(comm.error.message, words[r]));
    }
}

static void describe_particles(void *particles, Archive *archive) {
    particles_serialize(particles, archive);
}

// The last rank saves them all, and every rank loads them all, with a column that was not saved.
static void particles_load_on_other_ranks_with_a_new_column(void **state) {
    (void)state;
    Comm world = comm_wrap(MPI_COMM_WORLD), alone = comm_wrap(MPI_COMM_SELF);
    Particles saved = {0}, loaded = {.extras = WITH_LAST_VELOCITY};
    particles_resize(&saved, world.rank == world.size - 1 ? LENGTH : 0, &world.error);
    for (int64_t i = 0; i < saved.count; i++)
        particles_set(&saved, i, (double)i, -1, 0.5);
    assert_int_equal(pass_through_file((Serialized){describe_particles, &saved}, &alone,
                                       (Serialized){describe_particles, &loaded}),
                     OK);
    assert_int_equal(loaded.count, LENGTH);
    for (int64_t i = 0; i < LENGTH; i++)
        assert_true(loaded.x1[i] == (double)i && loaded.gamma[i] == 0.5 &&
                    isnan(loaded.last_u[2 * i]));
    particles_release(&saved);
    particles_release(&loaded);
}

static void describe_counting(void *contents, Archive *archive) {
    double *values = contents;
    for (int i = 0; i < LENGTH; i++)
        values[i] = i;
    archive_reals(archive, "packed", values, LENGTH);
}

typedef struct {
    ArchiveView view;
    Range mine;
    int64_t items[LENGTH];
} Viewed;

static void describe_view(void *contents, Archive *archive) {
    Viewed *viewed = contents;
    archive_add_view(archive, &viewed->view);
    archive_distributed(archive, viewed->view.name, ITEM_INTEGER, viewed->items,
                        viewed->mine.count);
}

static void a_view_reads_any_strided_part_of_an_old_array(void **state) {
    (void)state;
    static double packed[LENGTH];
    static Viewed viewed;
    uint64_t seed = 0;
    for (int trial = 0; trial < 8; trial++) {
        Comm comm = comm_wrap(MPI_COMM_WORLD);
        const int64_t width = (int64_t)pow(5000, seeded_uniform(&seed, 0, 1)),
                      stride = width + (int64_t)seeded_uniform(&seed, 0, 50),
                      offset = (int64_t)seeded_uniform(&seed, 0, 100);
        viewed.view = (ArchiveView){"member", "packed", ITEM_REAL, LENGTH, offset, {width, stride}};
        viewed.mine = comm_local_range(&comm, LENGTH);
        assert_int_equal(pass_through_file((Serialized){describe_counting, packed}, &comm,
                                           (Serialized){describe_view, &viewed}),
                         OK);
        for (int64_t i = 0, index = viewed.mine.first; i < viewed.mine.count; i++, index++) {
            const int64_t source = offset + index / width * stride + index % width;
            assert_int_equal(viewed.items[i], source < LENGTH ? source : 0);
        }
    }
}

MAIN_WITH_MPI(cmocka_unit_test(a_new_member_takes_its_default_from_an_old_file),
              cmocka_unit_test(another_length_or_a_lost_required_name_is_damage),
              cmocka_unit_test(particles_load_on_other_ranks_with_a_new_column),
              cmocka_unit_test(a_view_reads_any_strided_part_of_an_old_array))
