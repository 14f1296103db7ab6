// Multipole expansions go up the tree. The descent then carries two local expansions into each node
// that has targets of this rank, one for the node and one for its mirror image, together with the
// source nodes that are still too close for them. At a leaf, those are summed pair by pair.
#include "velocity/fmm.h"

#include <string.h>

#include "velocity/translation.h"

// Expansions between two discs are used when they converge at least as fast as this ratio's powers.
static const double OPENING = 0.67;
enum { LEAF_SIZE = 60, DISTANT_SHIFTS = 2 };

// A source node moved by -1, 0 or 1 periods, or by all the DISTANT_SHIFTS.
typedef struct {
    int64_t node : 60, shift : 4;
} Candidate;

// What the descent needs of every node, kept small so that it stays in cache.
typedef struct {
    Disc disc;
    int64_t second;
    bool has_sources;
} Source;

typedef struct {
    Team *team;
    const Kernels *kernels;
    const Tree *tree;
    const Law *law;
    FmmStorage *storage;
    Order order;
    Complex *multipoles;
    Source *sources;
    int64_t candidate_count; // the lists of all the nodes that the descent is inside
    double pairs, translations;
} Fmm;

// What a node, or its mirror image, inherits and hands down.
typedef struct {
    Disc disc;
    Complex local[MOST_TERMS];
    Range close; // candidates
} Side;

// Most pairs of points lie well inside their discs, so the error falls faster than OPENING's
// powers. The constants bound it on the sets in the tests.
static int terms_for(double tolerance) {
    return (int)clamp(ceil(log(tolerance / 0.35) / log(0.54)), 3, MOST_TERMS);
}

double fmm_cost(const Law *law, double points, double close_pairs) {
    const double pair = law->tolerance < 1e-5 ? 4.5 : 2;
    return points * (700 + 400 * pair + 2 * square(terms_for(law->tolerance))) +
           1.5 * pair * close_pairs;
}

static Complex *multipole_of(const Fmm *fmm, int64_t node) {
    return fmm->multipoles + node * fmm->order.terms;
}

static void form_leaf_multipole(const Fmm *fmm, const Node *leaf, Complex *multipole) {
    const Cloud *cloud = fmm->tree->cloud;
    Chunk points;
    double gamma[CHUNK_SIZE];
    points.count = (int)leaf->points.count;
    for (int i = 0; i < points.count || i % WIDEST_VECTOR; i++) {
        const int64_t point = leaf->points.first + (i < points.count ? i : 0);
        points.x1[i] = cloud->x1[point];
        points.x2[i] = cloud->x2[point];
        gamma[i] = i < points.count ? cloud->gamma[point] : 0;
    }
    fmm->kernels->expansions->form_multipole(&fmm->order, &points, gamma, leaf->centre,
                                             leaf->radius, multipole);
}

static void form_multipole(const Fmm *fmm, int64_t at) {
    const int64_t children[2] = {at + 1, fmm->sources[at].second};
    if (!children[1]) {
        form_leaf_multipole(fmm, &fmm->tree->nodes[at], multipole_of(fmm, at));
        return;
    }
    memset(multipole_of(fmm, at), 0, (size_t)fmm->order.terms * sizeof(Complex));
    for (int c = 0; c < 2; c++)
        if (fmm->sources[children[c]].has_sources)
            translate_multipole(&fmm->order, multipole_of(fmm, children[c]),
                                fmm->sources[children[c]].disc, fmm->sources[at].disc,
                                multipole_of(fmm, at));
}

// Whether a node's subtree lies within the share of the nodes that holds the node.
static bool within_one_share(const Fmm *fmm, int64_t at, Range share) {
    while (fmm->sources[at].second)
        at = fmm->sources[at].second;
    return at < share.first + share.count;
}

// Each rank forms the subtrees in its share of the nodes; all then form the few nodes above them.
static Status form_multipoles(const Fmm *fmm) {
    Team *team = fmm->team;
    const int64_t count = fmm->tree->count;
    const Range mine = team_share(team, count);
    for (int64_t at = mine.first + mine.count; at-- > mine.first;)
        if (fmm->sources[at].has_sources && within_one_share(fmm, at, mine))
            form_multipole(fmm, at);
    TRY(team_complete_shares(team, fmm->multipoles, count,
                             (size_t)fmm->order.terms * sizeof(Complex)));
    for (int rank = team->size - 2; rank >= 0; rank--) {
        const Range share = even_share(count, rank, team->size);
        for (int64_t at = share.first + share.count; at-- > share.first;)
            if (!within_one_share(fmm, at, share)) form_multipole(fmm, at);
    }
    return OK;
}

static bool well_separated(double radius_a, double radius_b, double distance_squared, double blob) {
    const double converging =
        greater(radius_a, radius_b) * (1 / OPENING) + lesser(radius_a, radius_b);
    return distance_squared >= square(greater(converging, radius_a + radius_b + blob));
}

// Sorts the sources that are handed to a target into those that it can take in as expansions and
// those that stay close. The larger of two nodes is the one that is opened.
typedef struct {
    Fmm *fmm;
    Side *side;
    bool is_leaf;
    FarSource *far;
    Candidate *close;
    int64_t far_count, close_count;
} Sifting;

static void sift(Sifting *sifting, int64_t at, int shift) {
    const Fmm *fmm = sifting->fmm;
    const Disc target = sifting->side->disc;
    const double period = fmm->law->period;
    for (; fmm->sources[at].has_sources; at = fmm->sources[at].second) {
        const Source *source = &fmm->sources[at];
        const Complex offset = target.centre - source->disc.centre;
        const Complex nearest = shift == DISTANT_SHIFTS
                                    ? complex_of(2 * period - fabs(creal(offset)), cimag(offset))
                                    : offset - shift * period;
        if (well_separated(target.radius, source->disc.radius, modulus_squared(nearest),
                           fmm->law->blob)) {
            if (shift == DISTANT_SHIFTS)
                translate_distant_shifts(
                    &fmm->order, &(FarSource){multipole_of(fmm, at), offset, source->disc.radius},
                    period, target.radius, sifting->side->local);
            else
                sifting->far[sifting->far_count++] =
                    (FarSource){multipole_of(fmm, at), nearest, source->disc.radius};
            return;
        }
        if (!source->second || (!sifting->is_leaf && source->disc.radius <= target.radius)) {
            sifting->close[sifting->close_count++] = (Candidate){at, shift};
            return;
        }
        sift(sifting, at + 1, shift);
    }
}

static bool inherit(Fmm *fmm, const Side *parent, bool is_leaf, Side *side) {
    // No list is longer than the tree, once for each shift. Pages that are not used cost nothing.
    const int64_t most = 4 * fmm->tree->count;
    Candidate *candidates = buffer_reserve(&fmm->team->error, &fmm->storage->candidates,
                                           fmm->candidate_count + most, sizeof(Candidate));
    if (!candidates) return false;
    translate_local(&fmm->order, parent->local, parent->disc, side->disc, side->local);
    Sifting sifting = {
        fmm, side, is_leaf, fmm->storage->far.data, candidates + fmm->candidate_count, 0, 0};
    for (int64_t c = parent->close.first; c < parent->close.first + parent->close.count; c++)
        sift(&sifting, candidates[c].node, (int)candidates[c].shift);
    if (sifting.far_count > 0)
        fmm->kernels->expansions->add_to_local(&fmm->order, sifting.far, sifting.far_count,
                                               side->disc.radius, side->local);
    side->close = (Range){fmm->candidate_count, sifting.close_count};
    fmm->candidate_count += sifting.close_count;
    fmm->translations += (double)sifting.far_count;
    return true;
}

static void sum_leaf(Fmm *fmm, const Node *leaf, const Side sides[2]) {
    const Cloud *cloud = fmm->tree->cloud;
    int64_t points[CHUNK_SIZE];
    int count = 0;
    for (int64_t i = leaf->points.first; i < leaf->points.first + leaf->points.count; i++)
        if (cloud->home[i] != NOT_MINE) points[count++] = i;
    Chunk chunks[2];
    for (int mirrored = 0; mirrored < 2; mirrored++) {
        const Side *side = &sides[mirrored];
        const Candidate *close = (Candidate *)fmm->storage->candidates.data + side->close.first;
        chunk_load(&chunks[mirrored], cloud, points, count, mirrored);
        fmm->kernels->expansions->evaluate_local(&fmm->order, side->local, side->disc.centre,
                                                 side->disc.radius, &chunks[mirrored]);
        for (int64_t c = 0; c < side->close.count; c++) {
            Node *source = &fmm->tree->nodes[close[c].node];
            const Tile *tile = tree_tile(fmm->tree, source);
            const double shift = (double)close[c].shift * fmm->law->period, blob = fmm->law->blob;
            fmm->kernels->pairs[tile->single]->open(tile, shift, blob, &chunks[mirrored]);
            fmm->pairs += count * tile->count;
        }
    }
    chunk_deliver(chunks, cloud, points);
}

static bool descend(Fmm *fmm, int64_t at, const Side parents[2]) {
    const Node *node = &fmm->tree->nodes[at];
    if (!node->has_targets) return true;
    const int64_t candidates_above = fmm->candidate_count;
    Side sides[2];
    for (int mirrored = 0; mirrored < 2; mirrored++) {
        sides[mirrored].disc = (Disc){mirrored ? conj(node->centre) : node->centre, node->radius};
        if (!inherit(fmm, &parents[mirrored], !node->second, &sides[mirrored])) return false;
    }
    if (!node->second)
        sum_leaf(fmm, node, sides);
    else if (!descend(fmm, at + 1, sides) || !descend(fmm, node->second, sides))
        return false;
    fmm->candidate_count = candidates_above;
    return true;
}

static void descend_from_root(Fmm *fmm) {
    Candidate *candidates = fmm->storage->candidates.data;
    for (int shift = -1; shift <= DISTANT_SHIFTS; shift++)
        if (shift == 0 || fmm->law->period > 0)
            candidates[fmm->candidate_count++] = (Candidate){0, shift};
    const Disc root = fmm->sources[0].disc;
    const Range all = {0, fmm->candidate_count};
    const Side sides[2] = {{.disc = root, .close = all},
                           {.disc = {conj(root.centre), root.radius}, .close = all}};
    descend(fmm, 0, sides);
}

Status fmm_sum(Team *team, const Kernels *kernels, const Cloud *cloud, Tree *tree,
               FmmStorage *storage) {
    _Static_assert((int)LEAF_SIZE <= (int)CHUNK_SIZE, "a leaf's targets make one chunk");
    if (cloud->count == 0) return OK;
    Error *error = &team->error;
    Fmm fmm = {
        .team = team, .kernels = kernels, .tree = tree, .law = &cloud->law, .storage = storage};
    order_init(&fmm.order, terms_for(cloud->law.tolerance));
    tree_build(tree, cloud, LEAF_SIZE, false, error);
    fmm.multipoles =
        buffer_reserve(error, &storage->multipoles, tree->count * fmm.order.terms, sizeof(Complex));
    fmm.sources = buffer_reserve(error, &storage->sources, tree->count, sizeof(Source));
    buffer_reserve(error, &storage->far, 3 * tree->count, sizeof(FarSource));
    buffer_reserve(error, &storage->candidates, 4, sizeof(Candidate));
    TRY(team_agree(team));
    for (int64_t at = 0; at < tree->count; at++) {
        const Node *node = &tree->nodes[at];
        fmm.sources[at] = (Source){{node->centre, node->radius}, node->second, node->has_sources};
    }
    TRY(form_multipoles(&fmm));
    descend_from_root(&fmm);
    team_book_work(team, 2 * fmm.pairs + (100 + 2 * square(fmm.order.terms)) * fmm.translations +
                             (double)cloud->count * (30 + 300.0 / team->size));
    return team_agree(team);
}

void fmm_release(FmmStorage *storage) {
    buffer_release(&storage->multipoles);
    buffer_release(&storage->sources);
    buffer_release(&storage->candidates);
    buffer_release(&storage->far);
}
