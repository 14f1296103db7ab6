// The upward pass forms multipole expansions, at the leaves from the points (P2M) and above them
// from the children's (M2M). The downward pass visits each node that has targets of this rank. It
// shifts the parent's local expansion to the node (L2L), adds the well-separated sources (M2L), and
// hands down a list of those that are still too close. A leaf evaluates its expansion (L2P) and
// sums the close sources pair by pair (P2P). All this is done for a node and for its mirror image.
#include "velocity/fmm/fmm.h"

#include <string.h>

#include "velocity/fmm/translation.h"
#include "velocity/tree/tree.h"

// Expansions between two discs are used when they converge at least as fast as this ratio's powers.
static const double OPENING = 0.67;
enum { LEAF_SIZE = 60, DISTANT_SHIFTS = 2 };

// A source node moved by -1, 0 or 1 periods, or by all the DISTANT_SHIFTS.
typedef struct {
    int64_t node : 60, shift : 4;
} Candidate;

// What the downward pass needs of every node, kept small so that it stays in cache.
typedef struct {
    Disc disc;
    int64_t second;
    bool has_sources;
} SourceNode;

typedef struct {
    GatheredPoints gathered;
    Tree tree;
    Buffer multipoles, sources, candidates, far;
} FmmWorkspace;

typedef struct {
    Team *team;
    const SimdKernels *kernels;
    const Tree *tree;
    const BiotSavart *law;
    FmmWorkspace *storage;
    ExpansionOrder order;
    Complex *multipoles;
    SourceNode *sources;
    int64_t candidate_count; // the lists of all the nodes on the path from the root
    double pairs, translations;
} Fmm;

// A node or its mirror image, with its local expansion and the sources that are too close for that.
typedef struct {
    Disc disc;
    Complex local[MOST_TERMS];
    Range close; // candidates
} TargetNode;

// Most pairs of points lie well inside their discs, so the error falls faster than OPENING's
// powers. The constants bound it on the sets in the tests.
static int terms_for(double tolerance) {
    return (int)clamp(ceil(log(tolerance / 0.35) / log(0.54)), 3, MOST_TERMS);
}

double fmm_cost(const BiotSavart *law, double points, double close_pairs) {
    const double pair = law->tolerance < 1e-5 ? 4.5 : 2;
    return points * (700 + 400 * pair + 2 * square(terms_for(law->tolerance))) +
           1.5 * pair * close_pairs;
}

double fmm_cost_outside(const Sum *sum, Bounds core) {
    const PointSample *sample = sum->sample;
    double outside = 0, neighbours = 0;
    for (const Sample *s = sample->samples; s < sample->samples + sample->count; s++)
        if (!bounds_hold(core, s->x1, s->x2)) {
            outside += 1;
            neighbours += s->neighbours;
        }
    const double each = sum->stats->points / (double)sample->count;
    return fmm_cost(sum->law, outside * each, neighbours * each);
}

// The near field's cost cannot be told without a sample.
static Status fmm_price(const Sum *sum, double ceiling, Price *price) {
    (void)ceiling;
    *price = (Price){.cost = sum->sample ? fmm_cost_outside(sum, NO_BOUNDS) : INFINITY};
    return OK;
}

static Complex *multipole_of(const Fmm *fmm, int64_t node) {
    return fmm->multipoles + node * fmm->order.terms;
}

static void leaf_p2m(const Fmm *fmm, const Node *leaf, Complex *multipole) {
    const GatheredPoints *gathered = fmm->tree->gathered;
    Chunk points;
    double gamma[CHUNK_SIZE];
    points.count = (int)leaf->points.count;
    for (int i = 0; i < points.count || i % WIDEST_VECTOR; i++) {
        const int64_t point = leaf->points.first + (i < points.count ? i : 0);
        points.x1[i] = gathered->x1[point];
        points.x2[i] = gathered->x2[point];
        gamma[i] = i < points.count ? gathered->gamma[point] : 0;
    }
    fmm->kernels->expansions->p2m(&fmm->order, &points, gamma, leaf->centre, leaf->radius,
                                  multipole);
}

static void form_multipole(const Fmm *fmm, int64_t at) {
    const int64_t children[2] = {at + 1, fmm->sources[at].second};
    if (!children[1]) {
        leaf_p2m(fmm, &fmm->tree->nodes[at], multipole_of(fmm, at));
        return;
    }
    memset(multipole_of(fmm, at), 0, (size_t)fmm->order.terms * sizeof(Complex));
    for (int c = 0; c < 2; c++)
        if (fmm->sources[children[c]].has_sources)
            m2m(&fmm->order, multipole_of(fmm, children[c]), fmm->sources[children[c]].disc,
                fmm->sources[at].disc, multipole_of(fmm, at));
}

// Whether a node's subtree lies within the share of the nodes that holds the node.
static bool within_one_share(const Fmm *fmm, int64_t at, Range share) {
    while (fmm->sources[at].second)
        at = fmm->sources[at].second;
    return at < share.first + share.count;
}

// Each rank forms the subtrees in its share of the nodes; all then form the few nodes above them.
static Status upward_pass(const Fmm *fmm) {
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
    const double converging = max(radius_a, radius_b) * (1 / OPENING) + min(radius_a, radius_b);
    return distance_squared >= square(max(converging, radius_a + radius_b + blob));
}

// Sorts the sources that are handed to a target into those for M2L and those that stay close. The
// larger of two nodes is the one that is opened.
typedef struct {
    Fmm *fmm;
    TargetNode *target;
    bool is_leaf;
    FarSource *far;
    Candidate *close;
    int64_t far_count, close_count;
} InteractionLists;

static void classify(InteractionLists *lists, int64_t at, int shift) {
    const Fmm *fmm = lists->fmm;
    const Disc disc = lists->target->disc;
    const double period = fmm->law->period;
    for (; fmm->sources[at].has_sources; at = fmm->sources[at].second) {
        const SourceNode *source = &fmm->sources[at];
        const Complex offset = disc.centre - source->disc.centre;
        const Complex nearest = shift == DISTANT_SHIFTS
                                    ? complex_of(2 * period - fabs(creal(offset)), cimag(offset))
                                    : offset - shift * period;
        if (well_separated(disc.radius, source->disc.radius, modulus_squared(nearest),
                           fmm->law->blob)) {
            if (shift == DISTANT_SHIFTS)
                m2l_periodic(&fmm->order,
                             &(FarSource){multipole_of(fmm, at), offset, source->disc.radius},
                             period, disc.radius, lists->target->local);
            else
                lists->far[lists->far_count++] =
                    (FarSource){multipole_of(fmm, at), nearest, source->disc.radius};
            return;
        }
        if (!source->second || (!lists->is_leaf && source->disc.radius <= disc.radius)) {
            lists->close[lists->close_count++] = (Candidate){at, shift};
            return;
        }
        classify(lists, at + 1, shift);
    }
}

// L2L and M2L. False if memory runs out.
static bool form_local(Fmm *fmm, const TargetNode *parent, bool is_leaf, TargetNode *target) {
    // No list is longer than the tree, once for each shift. Pages that are not used cost nothing.
    const int64_t most = 4 * fmm->tree->count;
    Candidate *candidates = buffer_reserve(&fmm->team->error, &fmm->storage->candidates,
                                           fmm->candidate_count + most, sizeof(Candidate));
    if (!candidates) return false;
    l2l(&fmm->order, parent->local, parent->disc, target->disc, target->local);
    InteractionLists lists = {
        fmm, target, is_leaf, fmm->storage->far.data, candidates + fmm->candidate_count, 0, 0};
    for (int64_t c = parent->close.first; c < parent->close.first + parent->close.count; c++)
        classify(&lists, candidates[c].node, (int)candidates[c].shift);
    if (lists.far_count > 0)
        fmm->kernels->expansions->m2l(&fmm->order, lists.far, lists.far_count, target->disc.radius,
                                      target->local);
    target->close = (Range){fmm->candidate_count, lists.close_count};
    fmm->candidate_count += lists.close_count;
    fmm->translations += (double)lists.far_count;
    return true;
}

// L2P and P2P.
static void sum_leaf(Fmm *fmm, const Node *leaf, const TargetNode targets[2]) {
    const GatheredPoints *gathered = fmm->tree->gathered;
    int64_t points[CHUNK_SIZE];
    int count = 0;
    for (int64_t i = leaf->points.first; i < leaf->points.first + leaf->points.count; i++)
        if (gathered->home[i] != NOT_MINE) points[count++] = i;
    Chunk chunks[2];
    for (int mirrored = 0; mirrored < law_sides(fmm->law); mirrored++) {
        const TargetNode *target = &targets[mirrored];
        const Candidate *close = (Candidate *)fmm->storage->candidates.data + target->close.first;
        chunk_load(&chunks[mirrored], gathered, points, count, mirrored);
        fmm->kernels->expansions->l2p(&fmm->order, target->local, target->disc.centre,
                                      target->disc.radius, &chunks[mirrored]);
        for (int64_t c = 0; c < target->close.count; c++) {
            Node *source = &fmm->tree->nodes[close[c].node];
            const Tile *tile = tree_tile(fmm->tree, source);
            const double shift = (double)close[c].shift * fmm->law->period, blob = fmm->law->blob;
            fmm->kernels->pairs[tile->single]->open(tile, shift, blob, &chunks[mirrored]);
            fmm->pairs += count * tile->count;
        }
    }
    chunk_deliver(chunks, gathered, points);
}

static bool descend(Fmm *fmm, int64_t at, const TargetNode parents[2]) {
    const Node *node = &fmm->tree->nodes[at];
    if (!node->has_targets) return true;
    const int64_t candidates_above = fmm->candidate_count;
    TargetNode targets[2];
    for (int mirrored = 0; mirrored < law_sides(fmm->law); mirrored++) {
        targets[mirrored].disc = (Disc){mirrored ? conj(node->centre) : node->centre, node->radius};
        if (!form_local(fmm, &parents[mirrored], !node->second, &targets[mirrored])) return false;
    }
    if (!node->second)
        sum_leaf(fmm, node, targets);
    else if (!descend(fmm, at + 1, targets) || !descend(fmm, node->second, targets))
        return false;
    fmm->candidate_count = candidates_above;
    return true;
}

static void downward_pass(Fmm *fmm) {
    Candidate *candidates = fmm->storage->candidates.data;
    for (int shift = -1; shift <= DISTANT_SHIFTS; shift++)
        if (shift == 0 || fmm->law->period > 0)
            candidates[fmm->candidate_count++] = (Candidate){0, shift};
    const Disc root = fmm->sources[0].disc;
    const Range all = {0, fmm->candidate_count};
    const TargetNode targets[2] = {{.disc = root, .close = all},
                                   {.disc = {conj(root.centre), root.radius}, .close = all}};
    descend(fmm, 0, targets);
}

static Status fmm_apply(void *workspace, const Sum *sum, Selection selection, bool *met_tolerance) {
    (void)met_tolerance;
    FmmWorkspace *storage = workspace;
    Team *team = sum->team;
    Tree *tree = &storage->tree;
    const GatheredPoints *gathered = &storage->gathered;
    TRY(points_gather(sum, selection, &storage->gathered));
    _Static_assert((int)LEAF_SIZE <= (int)CHUNK_SIZE, "a leaf's targets make one chunk");
    if (gathered->count == 0) return OK;
    Error *error = &team->error;
    Fmm fmm = {.team = team,
               .kernels = sum->kernels,
               .tree = tree,
               .law = &gathered->law,
               .storage = storage};
    order_init(&fmm.order, terms_for(gathered->law.tolerance));
    tree_build(tree, gathered, LEAF_SIZE, false, error);
    fmm.multipoles =
        buffer_reserve(error, &storage->multipoles, tree->count * fmm.order.terms, sizeof(Complex));
    fmm.sources = buffer_reserve(error, &storage->sources, tree->count, sizeof(SourceNode));
    buffer_reserve(error, &storage->far, 3 * tree->count, sizeof(FarSource));
    buffer_reserve(error, &storage->candidates, 4, sizeof(Candidate));
    TRY(team_agree(team));
    for (int64_t at = 0; at < tree->count; at++) {
        const Node *node = &tree->nodes[at];
        fmm.sources[at] =
            (SourceNode){{node->centre, node->radius}, node->second, node->has_sources};
    }
    TRY(upward_pass(&fmm));
    downward_pass(&fmm);
    team_count_work(team, 2 * fmm.pairs + (100 + 2 * square(fmm.order.terms)) * fmm.translations +
                              (double)gathered->count * (30 + 300.0 / team->size));
    return team_agree(team);
}

static void *fmm_create(Error *error) {
    return allocate(error, 1, sizeof(FmmWorkspace));
}

static void fmm_destroy(void *workspace) {
    FmmWorkspace *storage = workspace;
    gathered_release(&storage->gathered);
    tree_release(&storage->tree);
    buffer_release(&storage->multipoles);
    buffer_release(&storage->sources);
    buffer_release(&storage->candidates);
    buffer_release(&storage->far);
    free(storage);
}

const Evaluator FMM = {
    .create = fmm_create, .cost = fmm_price, .apply = fmm_apply, .destroy = fmm_destroy};
