// The cost model: the estimated work of each operation of a step, as machine-independent constants.
//
// Costs are in τ, the time of one source-target pair in a bare, vectorised, single-precision
// 1/(r² + δ²) loop in cache. bench-tau measures it, and docs/performance.md gives its value. The
// solver counts work and reads no clock, so a run makes the same choices on every machine.
//
// The prefix of a constant says what a change to it affects:
//   SELECT_  The choice of a velocity evaluator. Evaluators agree only to the tolerance, so
//            a change can alter the bits of results. Some also serve the two purposes below.
//   LOAD_    The division of work between the ranks. Results do not depend on it.
//   WORK_    Only the `work` column of -profile, from which `bench/scaling model` extrapolates.
//
// Every value is an estimate: no record exists of a measurement from which it was derived. Where
// docs/performance.md measures the same quantity, the comment quotes that figure for comparison.
// Each group says how to measure its values.
#pragma once

// ---- Velocity: choosing an evaluator ------------------------------------------------------------
//
// `bench-sum EVALUATOR SET COUNT TOLERANCE` prints the cost per particle in τ. Vary COUNT, SET and
// TOLERANCE to separate the terms. After a change, `bench/speed auto` checks that the automatic
// choice takes at most 1.25 times as long as the best evaluator.

// Below this tolerance the estimates assume that pairs are summed in double precision.
static const double SELECT_DOUBLE_PRECISION_TOLERANCE = 1e-5;

// Direct sum. A source and its image in the wall count as two pairs.
static const double SELECT_DIRECT_PER_PAIR = 1.2;          // with no period; 1.13 is measured
static const double SELECT_DIRECT_PER_PERIODIC_PAIR = 1.9; // with the cotangent kernel
static const double SELECT_DIRECT_DOUBLE_FACTOR = 2.6;     // multiplies either in double precision
static const double SELECT_DIRECT_PER_POINT = 400;         // sorting, gathering and packing a point

// Fast multipole method with p terms. A target costs
//   PER_TARGET + PER_PAIR (BASE_PAIRS + PAIRS_PER_NEIGHBOUR n) + PER_TERM_SQUARED p²,
// where n sources lie within δ of it. At 1e6 particles, totals of 3,052 to 5,149 are measured.
static const double SELECT_FMM_PER_TARGET = 700;          // the part independent of p and n
static const double SELECT_FMM_PER_PAIR = 2;              // a near-field pair; 2.2 is measured
static const double SELECT_FMM_PER_DOUBLE_PAIR = 4.5;     // a near-field pair in double precision
static const double SELECT_FMM_BASE_PAIRS = 400;          // near-field pairs of a target when n = 0
static const double SELECT_FMM_PAIRS_PER_NEIGHBOUR = 1.5; // further pairs per source within δ
static const double SELECT_FMM_PER_TERM_SQUARED = 2;      // a target's part of the translations

// Particle-mesh sum. At 1e7 densely packed particles, a total of 140 per particle is measured.
static const double SELECT_MESH_PER_POINT = 120; // spreading and interpolating a point
static const double SELECT_MESH_PER_NODE = 300;  // the FFT convolution, per node of mesh_nodes()
static const double SELECT_MESH_PER_SUM = 1e5;   // the fixed overhead of a sum

// When the mesh leaves outliers to the FMM, every point is sorted into two trees at this cost.
static const double SELECT_HYBRID_PER_POINT = 1200;

// The next three are policies, and cannot be measured.
//
// This multiplies the cost of the nodes if there are more than mesh_max_nodes().
static const double SELECT_OVERSIZED_MESH_FACTOR = 100;
// Outliers are sought only if leaving them to the FMM could save more than this.
static const double SELECT_HYBRID_MIN_SAVING = 1e7;
// With `-velocity mesh`, the mesh covers all the points if that costs no more than this.
static const double SELECT_NAMED_EVALUATOR_LIMIT = 1e9;

// ---- Load balancing -----------------------------------------------------------------------------
//
// Run with -profile on several ranks, and compare the ranks' `seconds` less `waiting`. A weight is
// too small if the ranks that incur it are the busiest.

// Repartitioning the particles. Every particle has the base cost; a whole step is measured at 717
// per particle. Comm.load_weight adds to that, up to the given mean over a rank's particles.
static const double LOAD_BASE_PER_PARTICLE = 500;
static const double LOAD_MAX_EXTRA_PER_PARTICLE = 1500;

// Additions to the load weight.
static const double LOAD_PER_FRACTIONAL_PARTICLE = 180; // resampling a weight other than ±1
static const double LOAD_PER_MESH_WINDOW_NODE = 150;    // a node of a window, up to two per point
static const double LOAD_PER_PARTICLE_NEAR_WALL = 100;  // the survival test at the flat wall
static const double LOAD_PER_PARTICLE_NEAR_SURFACE = 1000; // absorption and the near-field sums

// Partitioning the FMM tree: the cost of a point that is a source but no target.
static const double LOAD_FMM_PER_SOURCE = 400;

// The FFTs of so many grid nodes cost as much as one message, for a latency of about 10,000 τ. It
// sets the number of ranks that transform a grid, and `bench/scaling simulate` shows its effect.
static const double LOAD_FFT_NODES_PER_MESSAGE = 200;

// ---- Profile ------------------------------------------------------------------------------------
//
// Run with -profile on one rank. A phase's `seconds` divided by τ should be close to its `work`.

// Velocity: the direct sum and the fast multipole method.
static const double WORK_MORTON_SORT_PER_POINT = 200;  // selecting and sorting a local point
static const double WORK_DIRECT_GATHER_PER_POINT = 50; // merging a point of any rank
static const double WORK_FMM_PARTITION_PER_BIN = 2000; // weighing and assigning a range of keys
static const double WORK_FMM_UPWARD_PER_POINT = 200;   // building the local tree, P2M and M2M
static const double WORK_FMM_PER_GLOBAL_NODE = 1500;   // forming a node of the global tree
static const double WORK_FMM_PER_PAIR = 2;             // a P2P pair, or one term of M2P
static const double WORK_FMM_PER_M2L = 100;            // the fixed part of one M2L translation
static const double WORK_FMM_M2L_PER_TERM_SQUARED = 2; // the part of it that grows as p²

// Velocity and diagnostics: transforms of a grid.
static const double WORK_ROW_FFT_PER_NODE = 25;      // one real FFT along x1, with its packing
static const double WORK_CONVOLUTION_PER_MODE = 120; // three FFTs along x2, and the products

// Motion: drawing a particle's Brownian increment and moving it.
static const double WORK_MOVE_PER_PARTICLE = 120;             // with any other kind of noise
static const double WORK_MOVE_INDEPENDENT_PER_PARTICLE = 300; // with independent increments

// Sorting and resampling.
static const double WORK_HILBERT_SORT_PER_PARTICLE = 220; // its key, its sort and its resampling
static const double WORK_SPLITTERS_PER_SAMPLE = 150;      // sorting a gathered sample of the keys

// Sources and seeding.
static const double WORK_QUADRATURE_PER_CELL = 4000;     // integrating a field over a cell or tile
static const double WORK_SEEDING_PER_ITEM = 60;          // a cell, or a particle seeded from one
static const double WORK_PAPER_LATTICE_PER_CELL = 400;   // evaluating a field at a lattice point
static const double WORK_PAPER_BIRTH_PER_PARTICLE = 100; // creating a particle from the lattice

// The flat wall.
static const double WORK_WALL_EMIT_PER_PARTICLE = 120;  // placing a particle of the vortex sheet
static const double WORK_SLIP_SPREAD_PER_PARTICLE = 45; // spreading it onto the slip's grids
static const double WORK_SLIP_TRANSFORM_PER_NODE = 40;  // transforming a node of those grids

// Surfaces.
static const double WORK_SURFACE_EMIT_PER_PARTICLE = 140;  // placing it along a panel's normal
static const double WORK_SURFACE_ABSORB_PER_PARTICLE = 80; // testing its move against the panels
static const double WORK_PANEL_SLIP_PER_SOURCE = 50;       // its near field at the panels
static const double WORK_PANEL_CORRECTION_PER_TARGET = 40; // correcting its velocity near panels
static const double WORK_PANEL_SOLVE_PER_ENTRY = 2;        // an entry of the inverse panel matrix

// Diagnostics.
static const double WORK_PROJECTION_SPREAD_PER_PARTICLE = 70; // spreading it onto the splines
static const double WORK_NOISE_SPREAD_PER_PARTICLE = 80;      // spreading it for the noise estimate
static const double WORK_STRIP_MAP_PER_PARTICLE = 150;        // mapping it to the surfaces' strips
static const double WORK_PROJECTION_SOLVE_PER_MODE = 250;     // one row of a mode's banded solves
