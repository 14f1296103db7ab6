// The constants in the rules that choose a run's default resolution, and that adapt its time step.
// setup/ applies the rules before a run, and simulation/step_control.c during it. A change to any
// of them changes the results of runs that use the defaults.
//
// The default blob and step are the least of the limits that apply. Each limit is a scale of the
// flow times a constant, and suits REFERENCE_POPULATION particles. The symbols are:
//
//   δ, dt, N  blob radius, time step, particles    T, ν  end time, viscosity
//   Ω         greatest vorticity                   ℓ     length over which the vorticity varies
//   ℓ1        that length along the wall           V     speed that the vorticity induces, Ωℓ
//   U         speed of the stream and the walls    f     highest angular frequency of the input
//   s         the integrator's stride (below)
//
// Each group says where its values come from:
//   Tuned     It was set from convergence studies of the flows in docs/validation.md. The studies
//             themselves were not kept, so a case or an error is named only where one is recorded.
//   Derived   It follows from the stated argument.
//   Chosen    No derivation or fit is recorded.
// "Covered by" names the sections of docs/validation.md to run again after a change.
#pragma once

// ---- Any flow -----------------------------------------------------------------------------------
// Chosen. Covered by "Exact solutions" and "Generated flows".

static const double REFERENCE_POPULATION = 1e6; // the N for which the limits are stated
static const double DEFAULT_POPULATION = 1e5;   // N, unless surfaces need more
static const double REFERENCE_STEPS = 200;      // dt ≤ T/200, before the scaling with N
static const double MIN_STEPS = 20;             // dt ≤ T/20, after it

// The relative error of the velocity sum. docs/performance.md measures its cost.
static const double DEFAULT_VELOCITY_TOLERANCE = 1e-3;

// The flow through a thin body is found from the small difference in slip between its sides, which
// magnifies the sum's error. The tolerance is 1e-4 if a solid is thinner than δ/2 along over 6 δ of
// its outline. Tuned: with 1e-3 the force on a bent plate is 2 % off, and that on a cup 85 %.
// Covered by "Generated shapes".
static const double THIN_PART_PER_BLOB = 0.5, LONG_PART_PER_BLOB = 6,
                    THIN_PART_VELOCITY_TOLERANCE = 1e-4;

// ---- Given vorticity, and input that varies in time ---------------------------------------------
// Tuned. Covered by "Exact solutions", "The dipole" and "Generated flows".

static const double BLOB_PER_LENGTH = 0.35;       // δ ≤ 0.35 ℓ
static const double STEP_PER_VISCOUS_TIME = 0.02; // dt ≤ 0.02 ℓ²/ν
static const double STEP_PER_FORCING_TIME = 0.02; // dt ≤ 0.02/f

// dt ≤ 0.085 s/Ω. It was lowered from 0.12 when the error of the step was found to exceed the
// noise.
static const double TARGET_OMEGA_DT = 0.085;

// dt ≤ 0.47/Ω for any N. Chosen. The stability limit of ab4 is 0.86/Ω.
static const double STABLE_OMEGA_DT = 0.47;

// ---- A boundary layer driven by a stream or a given θ -------------------------------------------
// Its thickness is d = min(√(νT), √(ν/f)). Tuned. Covered by "Exact solutions".

static const double BLOB_PER_DIFFUSION_LENGTH = 0.5; // δ ≤ 0.5 √(νT)
static const double BLOB_PER_STOKES_LAYER = 0.25;    // δ ≤ 0.25 √(ν/f)
static const double DRIVEN_LAYER_STEPS = 50;         // dt ≤ T/50

// ---- A plate of length L ------------------------------------------------------------------------
// Its Blasius layer has d = √(νL/U). Tuned. Covered by "The flat plate".

static const double BLOB_PER_PLATE_LAYER = 0.25;   // δ ≤ 0.25 d
static const double STEPS_PER_PLATE_PASSAGE = 400; // dt ≤ L/(400 U)

// ---- A boundary whose speed varies over a length λ ----------------------------------------------
// Its layer has d = √(νλ/U). Tuned. Covered by "The lid-driven cavity".

static const double BLOB_PER_SLIDING_LAYER = 0.72;        // δ ≤ 0.72 d
static const double BLOB_PER_SLIDING_LENGTH = 0.2;        // δ ≤ 0.2 λ
static const double SLIDING_CFL = 0.2;                    // dt ≤ 0.2 d/U
static const double STEP_PER_SLIDING_VISCOUS_TIME = 0.01; // dt ≤ 0.01 λ²/ν

// ---- Eddies that reach a boundary ---------------------------------------------------------------
// They induce a layer with d = √(νℓ1/(V + U)), and dt ≤ TARGET_OMEGA_DT s ℓ1/(V + U). Tuned.
// Covered by "The dipole" and "The dipole in a closed box".

static const double EDDY_REACH = 4;            // they reach it from within VT + 4 √(νT)
static const double BLOB_PER_EDDY_LAYER = 4.5; // δ ≤ 4.5 d
static const double EDDY_LAYER_CFL = 1.4;      // dt ≤ 1.4 s d/V

// A short run leaves the layer thinner: δ ≤ 1.5 √(νT), which divides δ by at most 2.
static const double SHORT_RUN_BLOB = 1.5, SHORT_RUN_MAX_REFINEMENT = 2;

// ---- Bodies, an enclosure or a channel ----------------------------------------------------------
// D is the smallest diameter or width, and g the narrowest gap. A body's layer has d = √(νD/2U).
// Tuned. Covered by the sections from "The started cylinder" on.

static const double BLOBS_PER_SIZE = 16;             // δ ≤ D/16
static const double STEP_DIFFUSION_PER_SIZE = 0.019; // √(ν dt) ≤ 0.019 D
static const double BLOB_PER_BODY_LAYER = 0.72;      // δ ≤ 0.72 d
static const double STEP_DIFFUSIONS_PER_GAP = 12;    // √(ν dt) ≤ g/12

// δ ≤ g/4, which divides δ by at most 4.
static const double BLOBS_PER_GAP = 4, GAP_MAX_REFINEMENT = 4;

// dt ≤ 0.27 b d/U, with the bluntness b = max(√(4π area)/perimeter, 2/3). b was added because the
// step that suits a circle, where b = 1, left the drag of a NACA 0012 section 1.7 % low.
static const double BODY_CFL = 0.27, MIN_BLUNTNESS = 2. / 3;

// Where an outline turns by r right angles within 1.5 √(ν dt) of a point, dt ≤ 0.15 d/(r U) and
// √(ν dt) ≤ 0.017 D/r. The limits above alone leave the force on a cusped plate 4 % low.
static const double CORNER_REACH = 1.5, CORNER_CFL = 0.15, CORNER_DIFFUSION_PER_SIZE = 0.017;

// N = max(720 perimeter/δ, min(A (10/1.5δ)², 1e6)), kept between DEFAULT_POPULATION and 2e6. The
// first term populates the boundary layers. The second keeps SPACINGS_PER_BLOB in the area A below,
// for a blob of 1.5 δ. (The scaling with N gives 1.4 δ at DEFAULT_POPULATION.)
static const double PARTICLES_PER_BLOB_OF_OUTLINE = 720, FILLING_BLOB_FACTOR = 1.5,
                    MAX_FILLING_POPULATION = 1e6, MAX_DEFAULT_POPULATION = 2e6;

// ---- Scaling with the population (the stratified scheme) ----------------------------------------

// δ is multiplied by (1e6/N)^(1/7), and dt by (1e6/N)^(1/4). Chosen, so that the biases fall with
// the noise, which goes about as N^(-3/4). The biases go as dt² and about δ⁴, so an exact balance
// would need 3/16 and 3/8. Covered by "Orders of convergence".
static const double BLOB_EXPONENT = 1. / 7, STEP_EXPONENT = 0.25;

// The stride s is how much longer than ab2's an integrator's steps in eddies may be. For ab4 it is
// 3.6, because most of the error of ab2 is a swelling of eddies that ab4 removes. The case on which
// that was measured is not recorded. It is a macro because it initialises a table.
#define AB4_STRIDE 3.6

// Beyond 250,000 particles the biases must fall faster to stay below the noise. With
// r = min(2.5e5/N, 1), δ is multiplied by r^0.06, and s by r^0.22 until it is 1. Chosen. Covered by
// "The dipole" and "Orders of convergence".
static const double LOW_NOISE_POPULATION = 2.5e5, LOW_NOISE_BLOB_EXPONENT = 0.06,
                    STRIDE_EXPONENT = 0.22;

// δ ≥ 10 √(A/N), so that blobs overlap. The area A is that of the given vorticity, plus 3
// thicknesses of each boundary layer. Chosen. Covered by "Generated flows".
static const double SPACINGS_PER_BLOB = 10, FILLED_LAYER_THICKNESSES = 3;

// ---- The lattice (schemes 1 and 2) --------------------------------------------------------------
// Chosen. Covered by "Schemes 1 and 2 with -wall noslip".

static const double DEFAULT_LATTICE_POINTS = 4000; // h0 = h1 = √(area of the box/4000)
static const double FINE_ZONE_DEPTH = 3;           // the fine zone is 3 √(νT) deep
static const double LATTICE_SPACINGS_PER_BLOB = 2; // δ = 2 × the widest spacing
enum { DEFAULT_COPIES_OF_SCHEME_2 = 10 };

// h2 = √(νT)/4, kept between h0/8 and h0.
static const double ROWS_PER_DIFFUSION_LENGTH = 4, MAX_LATTICE_ASPECT = 8;

// √(ν dt) ≤ ε/6 with -layer ε. Derived: the source of Theorem 6 changes sign within ε/6. Covered by
// "Theorems 6 and 7".
static const double STEP_DIFFUSIONS_PER_LIFTING_LAYER = 6;

// ---- The wake, the box and the panels -----------------------------------------------------------
// Chosen. Covered by "The flat plate", "The steady cylinder" and "The shedding cylinder".

static const double WAKE_PER_PLATE_LENGTH = 2; // a plate's wake is 2 L long

// The wake of bodies is the longest of 12 × (greatest perimeter)/π, 2 × the extent of all bodies,
// and 1.2 × the distance to the farthest output point. The first two grow by the distance over
// which the stream brings fluid back, so that what is truncated stays that far away.
static const double WAKE_PER_DIAMETER = 12, WAKE_PER_EXTENT = 2, WAKE_PER_OUTPUT_DISTANCE = 1.2;

// A shorter wake than this times the largest body draws a warning. Behind an ellipse at 20 degrees
// and Re = 50, the lift is 1 % off at one length, 7 % at a half, and 20 % at a quarter.
static const double MIN_WAKE_PER_SIZE = 1;

static const double BOX_MARGIN = 6; // a default box extends 6 √(νT) from vortices or the wall
static const double PANELS_PER_BLOB = 2; // a surface's panels are at most δ/2 long

// The panels at a sharp corner are this many times shorter. Tuned: without it the drag of a
// triangle at Re = 500 is 2 % low, and that of a cusped plate still gains 0.7 % from 8 to 16.
static const double DEFAULT_CORNER_REFINEMENT = 16;

// ---- The default output grid --------------------------------------------------------------------
// Its spacing is δ/2, or δ/8 on a lattice, and at most 1/64 of its extent. Chosen. It does not
// affect the flow.

#define STRATIFIED_SAMPLES_PER_BLOB 2
#define LATTICE_SAMPLES_PER_BLOB 8
static const double MIN_OUTPUT_INTERVALS = 64;

// ---- Warnings before a run ----------------------------------------------------------------------
// Chosen, to mark an error of several percent. "Generated flows" counts the misses and the false
// alarms of all warnings together.

// A blob draws a warning above 3 × its limit. Away from boundary layers it must also exceed
// 1.5 √(νT), since diffusion soon makes any feature wider than a smaller blob.
static const double WARN_BLOB_FACTOR = 3, WARN_BLOB_PER_DIFFUSION_LENGTH = 1.5;

// A blob also draws a warning above any of these.
static const double WARN_BLOB_PER_DRIVEN_LAYER = 1.5;  // 1.5 d
static const double WARN_BLOB_PER_PLATE_LAYER = 0.75;  // 0.75 d
static const double WARN_BLOB_PER_SLIDING_LAYER = 2.5; // 2.5 d
static const double WARN_BLOB_PER_BODY_LAYER = 2.5;    // 2.5 d
static const double WARN_BLOBS_PER_SIZE = 3;           // D/3

// A step draws a warning above 5 × its limit, or above 1.6 × STABLE_OMEGA_DT/Ω = 0.75/Ω. The
// warning advises 2 × the limit, or the stable step if that is shorter.
static const double WARN_STEP_FACTOR = 5, WARN_STABLE_STEP_FACTOR = 1.6, ADVISED_STEP_FACTOR = 2;

// ---- The step controller ------------------------------------------------------------------------
// Here Ω is the vorticity that the monitor measures in eddies. Chosen. Covered by "The dipole" and
// "Generated flows".

// The controller aims at Ω dt = min(TARGET_OMEGA_DT s (1e6/max(N, 1e4))^STEP_EXPONENT,
// STABLE_OMEGA_DT). An integrator of first order has s = 0.25 here.
static const double CONTROL_MIN_POPULATION = 1e4, FIRST_ORDER_STRIDE = 0.25;

// The number of substeps changes only when the number needed leaves 0.5 to 1.5 times the present
// one, since each change of step length costs a little accuracy. It never exceeds 32.
static const double CONTROL_BAND_LOW = 0.5, CONTROL_BAND_HIGH = 1.5;
enum { MAX_SUBSTEPS = 32 };

// The step draws a warning when Ω dt exceeds both the integrator's bound and
// min(1.6 × the aim, SATURATED_OMEGA_DT). The bounds are macros because they initialise a table.
static const double WARN_OMEGA_DT_FACTOR = 1.6;
#define SECOND_ORDER_MAX_OMEGA_DT 0.35 // for heun and ab2
#define EULER_MAX_OMEGA_DT 0.0875      // FIRST_ORDER_STRIDE × 0.35

// An eddy that the step makes unstable spreads until its Ω dt is about 0.58, so a higher bound
// would never be reached. That was observed on a case that is not recorded. It is ab4's bound.
#define SATURATED_OMEGA_DT 0.58
