// Tables of vortices and gridded fields: the forms that are read, and the errors that are reported.
#include "support/input.h"

#include "input/flow_file.h"

static const FileSelection ANY = {.time = NAN}, VELOCITY = {true, .time = NAN};

typedef struct {
    FlowFile file;
    Warnings warnings;
    Error error;
} Parsed;

static Parsed parse(const char *text, FileSelection selection) {
    Parsed parsed = {0};
    flow_file_parse(text, strlen(text), selection, &parsed.file, &parsed.warnings, &parsed.error);
    return parsed;
}

// Asserts one warning that contains `words`, or no warning if `words` is NULL.
static void assert_warns(const char *text, const Parsed *parsed, const char *words) {
    assert_accepted(text, &parsed->error);
    if (parsed->warnings.count != (words != NULL) ||
        (words && !strstr(parsed->warnings.lines[0], words)))
        fail_msg("<%s> warns <%s>", text, parsed->warnings.lines[0]);
}

static void every_form_gives_the_same_vortices(void **state) {
    (void)state;
    static const Vortex EXPECTED[] = {{0.5, -1.25, 3}, {-2, -0.125, -1500}};
    static const char *const FORMS[] = {
        "x1,x2,circulation\n0.5,-1.25,3\n-2,-0.125,-1500\n",
        "0.5,-1.25,3\n-2,-0.125,-1.5e3",
        "  0.5  -1.25\t3 # first\n-2 -.125 -1.5D+03\n",
        "0.5\t-1.25\t+3\n−2\t−0.125\t–1500\n",
        "0.5,\t-1.25,\t3\n-2,\t-0.125,\t-1500\n",
        "X;Y;Gamma\n0,5;-1,25;3\n-2;-0,125;-1500\n",
        "sep=;\nx;y;Γ\n0,5;-1,25;3\n-2;-0,125;-1500\n",
        "x,y,gamma\n\"0,5\",\"-1,25\",\"3\"\n-2,\"-0,125\",-1500\n",
        "Circulation [m2/s] | x_2 (m) | X 1\n3 | -1.25 | 0.5\n-1500 | -0.125 | -2\n",
        "Run 7, 2024,,\n,,\nx1,x2,circulation,\n\n0.5,-1.25,3,\n,,\n-2,-0.125,-1500,\n\n",
        "x,y,gamma\n[m],-,m2/s\n0.5,-1.25,3\n-2,-0.125,-1500\n",
        "Two vortices\n# a note\n0.5,-1.25,3\n#9,-9,9\n-2,-0.125,-1500\n",
        "# gamma, x, y\n3 0.5 -1.25\n-1500 -2 -0.125\n",
        ",x1,x2,circulation\n0,0.5,-1.25,3\n1,-2,-0.125,-1500\n",
        "# x [m] y [m] gamma [m^2 / s]\n0.5 -1.25 3\n-2 -0.125 -1500\n",
        "\"x\" \"y\" \"gamma\"\n\"1\" 0.5 -1.25 3\n\"2\" -2 -0.125 -1500\n",
        "x y gamma\n1 0.5 -1.25 3\n2 -2 -0.125 -1500\n",
        "     x      y  gamma\n0  0.5 -1.250      3\n7 -2.0 -0.125  -1500\n",
        "x_c,y_c,Gamma\n0.5,-1.25,3\n-2,-0.125,-1500\n",
        "xc,x,y,u,v,omega,t,gamma\n9,0.5,-1.25,9,9,9,1,3\n9,-2,-0.125,9,9,9,2,-1500\n",
        ("TITLE = \"two\"\nVARIABLES = \"X\", \"Y\", \"Gamma\"\nZONE T=\"z\", I=2, F=POINT\n0.5 "
         "-1.25 3\n-2 -0.125 -1500\n"),
        "note,x,y,gamma\n\"a, \"\"b\"\";\nc\",0.5,-1.25,3\n\"6,-2,-0.125,-1500\n"};
    for (int i = 0; i < COUNT_OF(FORMS); i++) {
        Parsed parsed = parse(FORMS[i], ANY);
        assert_warns(FORMS[i], &parsed, NULL);
        const VortexList list = parsed.file.list;
        if (list.count != 2) fail_msg("<%s> gave %d vortices", FORMS[i], (int)list.count);
        assert_memory_equal(list.vortices, EXPECTED, sizeof EXPECTED);
        flow_file_release(&parsed.file);
    }
}

// The expected grid has x1 = 0, 1, 2.5 and x2 = -1, 0. Its first component is 1 to 6, and any
// second is the negative of that. `gap` is the node that has no value, or -1.
static void assert_is_the_grid(const char *text, Parsed *parsed, FileContent content, int gap) {
    assert_int_equal(parsed->file.content, content);
    for (int c = 0; c < content_components(content); c++) {
        const GridField *grid = &parsed->file.grids[c];
        if (grid->count[0] != 3 || grid->count[1] != 2) fail_msg("<%s> is on another grid", text);
        assert_memory_equal(grid->nodes[0], ((double[]){0, 1, 2.5}), 3 * sizeof(double));
        assert_memory_equal(grid->nodes[1], ((double[]){-1, 0}), 2 * sizeof(double));
        for (int node = 0; node < 6; node++)
            if (node == gap ? !isnan(grid->values[node])
                            : grid->values[node] != (c ? -1 : 1) * (node + 1))
                fail_msg("<%s> has %g at node %d", text, grid->values[node], node);
    }
    flow_file_release(&parsed->file);
}

#define SCALARS "0 -1 1\n1 -1 2\n2.5 -1 3\n0 0 4\n1 0 5\n2.5 0 6\n"
#define VECTORS "0 -1 1 -1\n1 -1 2 -2\n2.5 -1 3 -3\n0 0 4 -4\n1 0 5 -5\n2.5 0 6 -6\n"

#define FLAGGED(good, bad)                                                                         \
    "0 -1 1 -1 " good "\n1 -1 7 7 " bad "\n2.5 -1 3 -3 " good "\n0 0 4 -4 " good                   \
    "\n1 0 5 -5 " good "\n2.5 0 6 -6 " good "\n"
#define VTK "# vtk DataFile Version 3.0\nflow\nASCII\nDATASET "
#define VTK_AXES                                                                                   \
    VTK "RECTILINEAR_GRID\nDIMENSIONS 3 2 1\nX_COORDINATES 3 float\n0 1 2.5\nY_COORDINATES 2 "     \
        "int\n-1 0\nZ_COORDINATES 1 float\n7\n"
#define VTK_VECTORS " float\n1 -1 0 2 -2 0 3 -3 0\n4 -4 0 5 -5 0 6 -6 0\n"

static const struct {
    const char *text;
    FileContent content;
    int gap;
} GRIDS[] = {
    {"x [m] y [m] u [m/s] v [m/s] Vector type [-]\n" FLAGGED("1", "0"), CONTENT_VELOCITY, 1},
    {"pos x  pos y  Velocity u  Velocity v  is valid\n" FLAGGED("1", "0"), CONTENT_VELOCITY, 1},
    {"x y u v Status[-]\n" FLAGGED("\"Valid\"", "\"Rejected\""), CONTENT_VELOCITY, 1},
    {"VARIABLES=x,y,u,v,\"isNaN\"\nZONE I=3 J=2\n" FLAGGED("0", "1"), CONTENT_VELOCITY, 1},
    {">>*DATA*<<\nx;x (pix)[pix];x (m)[m];y (m)[m];U "
     "pix[pix];U[m/s];V[m/s];Status\n0;8;0;-1;9;1;-1;0\n"
     "1;16;1;-1;9;9;9;1\n2;24;2,5;-1;9;3;-3;0\n0;8;0;0;9;4;-4;0\n1;16;1;0;9;5;-5;0\n2;24;2,5;0;9;6;"
     "-6;0\n",
     CONTENT_VELOCITY, 1},
    {"#DaVis 8.1.6 2D-vector 16 3 2 \"position\" \"m\" \"position\" \"m\" \"velocity\" \"m/s\"\n"
     "0 -1 1 -1\n1 -1 2 -2\n2.5 -1 3 -3\n0 0 4 -4\n1 0 0 0\n2.5 0 6 -6\n",
     CONTENT_VELOCITY, 4},
    {"TITLE=\"C:\\runs\\\" VARIABLES=\"x\" \"y\" \"omega\" ZONE I=3 J=2\n" SCALARS,
     CONTENT_VORTICITY, -1},
    {"x/D y/D u/Uinf v/Uinf\n" VECTORS, CONTENT_VELOCITY, -1},
    {"TITLE=\"a \\\"b\\\" 5 c\"\nVARIABLES=x,y,omega\nZONE T=\"2\\\" x 3\", I=3, J=2, "
     "F=POINT\n" SCALARS,
     CONTENT_VORTICITY, -1},
    {"VARIABLES=x,y,omega\nZONE T=\"C:\\runs\\\", I=3, J=2\n" SCALARS, CONTENT_VORTICITY, -1},
    {"VARIABLES=x,y,omega\nGEOMETRY X=0, Y=0, T=LINE, F=BLOCK\n1\n2\n0 1\n0 1\nTEXT X=5, Y=9, "
     "F=HELV, T=\"zone 1\"\n"
     "CUSTOMLABELS \"a\" \"b\"\nVARAUXDATA 3 Unit=\"1/s\"\nZONE I=3 J=2\n" SCALARS
     "TEXT X=1 Y=2 T=zone\n",
     CONTENT_VORTICITY, -1},
    {"VARIABLES=x,y,omega\nZONE I=3 J=2\n0 1 2.5\n0 1 2.5\n-1 -1 -1\n0 0 0\n1 2 3\n4 5 6\n",
     CONTENT_VORTICITY, -1},
    {"VARIABLES=x,y,omega\nZONE I=3 J=2\n0 -1 1 1 -1 2\n2.5 -1 3 0 0 4\n1 0 5 2.5 0 6\n",
     CONTENT_VORTICITY, -1},
    {VTK_AXES "POINT_DATA 6\nSCALARS U float\nLOOKUP_TABLE default\n9 9 9 9 9 9\nVECTORS "
              "Velocity" VTK_VECTORS,
     CONTENT_VELOCITY, -1},
    {VTK_AXES
     "POINT_DATA 6\nFIELD FieldData 2\nvorticity 3 6 double\n0 0 1 0 0 9 0 0 3 0 0 4 0 0 5 0 0 6\n"
     "METADATA\nINFORMATION 0\n\nvtkValidPointMask 1 6 char\n1 0 1 1 1 1\n",
     CONTENT_VORTICITY, 1},
    {VTK "STRUCTURED_GRID\nFIELD FieldData 2\nTIME 1 1 double\n3\nCase 1 1 "
         "string\na%20b\nDIMENSIONS 2 1 3\nPOINTS 6 float\n"
         "0 0 0 0 -1 0 1 0 0 1 -1 0 2.5 0 0 2.5 -1 0\nPOINT_DATA 6\nSCALARS stream%20function "
         "float 1\n4 1 5 nan 6 3\n",
     CONTENT_PSI, 1},
    {VTK "RECTILINEAR_GRID\nDIMENSIONS 4 3 2\nX_COORDINATES 4 float\n-.5 .5 1.5 3.5\nY_COORDINATES "
         "3 float\n-1.5 -.5 .5\n"
         "Z_COORDINATES 2 float\n0 1\nCELL_DATA 6\nCOLOR_SCALARS c 1\n0 0 0 1 1 1\nVECTORS "
         "U" VTK_VECTORS,
     CONTENT_VELOCITY, -1},
    {"# xx yy vort\n" SCALARS, CONTENT_VORTICITY, -1},
    {"# 1:x 2:y 3:omega\n" SCALARS, CONTENT_VORTICITY, -1},
    {"x y psi\n" SCALARS, CONTENT_PSI, -1},
    {"y,x,omega_z\n0,2.5,6\n-1,2.5,3\n0,1,5\n-1,1,2\n\n0,0,4\n-1,0,1\n", CONTENT_VORTICITY, -1},
    {"x,y,omega\n0,-1,1\n1,-1,\n2.5,-1,3\n0,0,4\n1,0,5\n2.5,0,6\n", CONTENT_VORTICITY, 1},
    {"x,y,omega\n0,-1,1\n1,-1,-9999\n2.5,-1,3\n0,0,4\n1,0,5\n2.5,0,6\n", CONTENT_VORTICITY, 1},
    {"x,y,omega\n0,-1,1\n2.5,-1,3\n0,0,4\n1,0,5\n2.5,0,6\n", CONTENT_VORTICITY, 1},
    {"t x y omega\n1 0 -1 1\n1 1 -1 2\n1 2.5 -1 3\n1 0 0 4\n1 1 0 5\n1 2.5 0 6\n0 0 0 9\n",
     CONTENT_VORTICITY, -1},
    {"Points:0 Points:1 U:0 U:1\n" VECTORS, CONTENT_VELOCITY, -1},
    {"VARIABLES = X, Y\n\"Vorticity\"\nZONE T=\"1 2 3\"\n I=3, J=2, K=1, ZONETYPE=Ordered\n "
     "DT=(SINGLE SINGLE SINGLE)\n" SCALARS,
     CONTENT_VORTICITY, -1},
    {"variables=x,y,omega\nzone i=3 j=2 datapacking=block\n0 1 2.5\n0 1 2.5\n3*-1\n3*0 1 2\n3 4 5 "
     "6\n",
     CONTENT_VORTICITY, -1},
    {"VARIABLES=x,y,omega\nZONE I=3 J=2\n0 1 2.5 0 1\n2.5 -1 -1 -1 0\n0 0 1 2 3\n4 5 6\n",
     CONTENT_VORTICITY, -1},
    {"VARIABLES=x,y,omega\nZONE N=6, E=2, F=FEPOINT, ET=QUADRILATERAL\n" SCALARS
     "1 2 5 4\n2 3 6 5\n",
     CONTENT_VORTICITY, -1},
    {"TITLE=\"a.vec\" VARIABLES=\"X m\", \"Y m\", \"U m/s\", \"V m/s\", \"CHC\", DATASETAUXDATA "
     "Application=\"PIV\" ZONE I=3, J=2, F=POINT\n"
     "0, -1, 1, -1, 1\n1, -1, 9.99e9, 9.99e9, -1\n2.5, -1, 3, -3, 1\n0, 0, 4, -4, 2\n1, 0, 5, -5, "
     "1\n2.5, 0, 6, -6, 1\n",
     CONTENT_VELOCITY, 1},
    {"#DaVis 8.4.0 2D-vector 16 3 2 \"position\" \"mm\" \"position\" \"mm\" \"velocity\" \"mm/s\"\n"
     "0\t0\t4\t-4\n1\t0\t5\t-5\n2,5\t0\t6\t-6\n0\t-1\t1\t-1\n1\t-1\t0\t-0\n2,5\t-1\t3\t-3\n",
     CONTENT_VELOCITY, 1},
    {"#DaVis 10.x 2C vector field 4 3 2 \"x [m]\";\"y [m]\";\"Vx [m/s]\";\"Vy [m/s]\"\n"
     "0;-1;1;-1\n1;-1;2;-2\n2.5;-1;3;-3\n0;0;4;-4\n1;0;5;-5\n2.5;0;6;-6\n",
     CONTENT_VELOCITY, -1},
    {"# x\ty\tu\tv\tflags\tmask\n0 -1 1 -1 0 0\n1 -1 7 7 0 1\n2.5 -1 3 -3 1 0\n0 0 4 -4 0 0\n1 0 5 "
     "-5 0 0\n2.5 0 6 -6 0 0\n",
     CONTENT_VELOCITY, 1},
    {"x,y,u,v,mask\n0,-1,1,-1,True\n1,-1,0,0,False\n2.5,-1,3,-3,True\n0,0,4,-4,True\n1,0,5,-5,"
     "True\n2.5,0,6,-6,True\n",
     CONTENT_VELOCITY, 1},
    {"PIVlab, ASCII chart output\nFRAME: 1, filenames: A: a.tif & B: b.tif, conversion factor xy "
     "(px -> m): 1\n"
     "x [px],y [px],u [px/frame],v [px/frame],Vector type "
     "[-]\n0,-1,1,-1,1\n1,-1,NaN,NaN,0\n2.5,-1,3,-3,2\n0,0,4,-4,1\n1,0,5,-5,1\n2.5,0,6,-6,1\n",
     CONTENT_VELOCITY, 1}};

static void every_form_gives_the_same_grid(void **state) {
    (void)state;
    for (int i = 0; i < COUNT_OF(GRIDS); i++) {
        Parsed parsed = parse(GRIDS[i].text, ANY);
        assert_warns(GRIDS[i].text, &parsed, NULL);
        assert_is_the_grid(GRIDS[i].text, &parsed, GRIDS[i].content, GRIDS[i].gap);
    }
}

static void columns_can_be_chosen(void **state) {
    (void)state;
    const struct {
        const char *text;
        FileSelection selection;
        FileContent content;
    } cases[] = {{VECTORS, VELOCITY, CONTENT_VELOCITY},
                 {VTK_AXES "POINT_DATA 6\nVECTORS mean" VTK_VECTORS,
                  {true, "mean", .time = NAN},
                  CONTENT_VELOCITY},
                 {"x y a[1/s] omega\n" VECTORS, {false, "a", .time = NAN}, CONTENT_VORTICITY},
                 {"x y p q\n" VECTORS, {true, "p, q", .time = NAN}, CONTENT_VELOCITY},
                 {"x y omega psi\n" VECTORS, ANY, CONTENT_VORTICITY},
                 {"x y psi omega\n" VECTORS, VELOCITY, CONTENT_PSI}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Parsed parsed = parse(cases[i].text, cases[i].selection);
        assert_warns(cases[i].text, &parsed, NULL);
        assert_is_the_grid(cases[i].text, &parsed, cases[i].content, -1);
    }
}

static void mixed_units_become_metres(void **state) {
    (void)state;
    static const char *const VORTICES[] = {"x [mm],y [mm],gamma [m^2/s]\n500,-250,3\n",
                                           "x,y,gamma\n(m),(cm),(cm²/s)\n0.5,-25,30000\n"};
    for (int i = 0; i < COUNT_OF(VORTICES); i++) {
        Parsed parsed = parse(VORTICES[i], ANY);
        assert_warns(VORTICES[i], &parsed, "units are mixed");
        const Vortex *vortex = parsed.file.list.vortices;
        assert_within(fabs(vortex->x1 - 0.5) + fabs(vortex->x2 + 0.25) +
                          fabs(vortex->circulation - 3),
                      0, 1e-14);
        flow_file_release(&parsed.file);
    }
    const char *grid = "x_mm y_mm u[m/s] v\n0 -1000 1 -1\n1000 -1000 2 -2\n2500 -1000 3 -3\n0 0 4 "
                       "-4\n1000 0 5 -5\n2500 0 6 -6\n";
    Parsed parsed = parse(grid, ANY);
    assert_warns(grid, &parsed, "x1 is in mm and u1 in m/s");
    assert_is_the_grid(grid, &parsed, CONTENT_VELOCITY, -1);
}

static void what_is_assumed_is_said(void **state) {
    (void)state;
    static const char *const CASES[][2] = {
        {"x[furlong] y[furlong] u[m/s] v[m/s]\n" VECTORS,
         "x1 is in 'furlong', which is no known unit"},
        {"x[m] y[m] u[knots] v[knots]\n" VECTORS, "u1 is in 'knots'"},
        {"x/D y/D u[m/s] v[m/s]\n" VECTORS, "x1 is in 'D'"},
        {VTK_AXES "POINT_DATA 6\nVECTORS mean" VTK_VECTORS, "its only vector, mean,"}};
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        Parsed parsed = parse(CASES[i][0], ANY);
        assert_warns(CASES[i][0], &parsed, CASES[i][1]);
        assert_is_the_grid(CASES[i][0], &parsed, CONTENT_VELOCITY, -1);
    }
}

static void a_zero_vector_on_the_wall_is_no_gap(void **state) {
    (void)state;
    Parsed parsed = parse("#DaVis 8 2D-vector 16 2 2 \"x\" \"m\" \"y\" \"m\" \"u\" \"m/s\"\n0 -1 0 "
                          "0\n1 -1 1 1\n0 0 0 0\n1 0 0 0\n",
                          (FileSelection){.time = NAN, .has_wall = true});
    assert_true(isnan(parsed.file.grids->values[0]) && parsed.file.grids->values[2] == 0);
    flow_file_release(&parsed.file);
}

// The velocity (0, x²) has the curl 2x. The file's vorticity is that, or its magnitude, times a
// factor.
static void a_vorticity_is_compared_with_the_curl(void **state) {
    (void)state;
    const struct {
        double factor, expected;
        bool is_magnitude;
        const char *names, *warning;
    } cases[] = {{1, 6, false, NULL, NULL},
                 {-1, 6, false, NULL, "its sign was changed"},
                 {-1, -6, false, "omega", "taken as it is"},
                 {0.5, 3, false, NULL, "0.5 times as large"},
                 {1, 6, true, NULL, "correlation of 0.00"}};
    for (int c = 0; c < COUNT_OF(cases); c++) {
        char text[1024] = "x y u v omega\n";
        for (int node = 0; node < 49; node++) {
            const int x = node % 7 - 3, y = node / 7;
            snprintf(text + strlen(text), 64, "%d %d 1 %d %g\n", x, y, x * x,
                     cases[c].factor * 2 * (cases[c].is_magnitude ? abs(x) : x));
        }
        Parsed parsed = parse(text, (FileSelection){.names = cases[c].names, .time = NAN});
        assert_warns(text, &parsed, cases[c].warning);
        assert_within(parsed.file.grids->values[6], cases[c].expected, 0);
        flow_file_release(&parsed.file);
    }
}

static void a_table_without_names_warns_if_it_may_mean_more(void **state) {
    (void)state;
    char lattice[256] = "";
    for (int i = 0; i < 16; i++)
        snprintf(lattice + strlen(lattice), 16, "%d -%d 1\n", i % 4, i / 4);
    const char *const cases[][2] = {{lattice, "form a grid"},
                                    {"# xc yc Gamma0\n0 -1 1\n", "line 1 is no header"},
                                    {"# a b c\n0 -1 1\n", "line 1 is no header"},
                                    {"# Two point vortices\n0 -1 1\n", NULL}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Parsed parsed = parse(cases[i][0], ANY);
        assert_warns(cases[i][0], &parsed, cases[i][1]);
        assert_int_equal(parsed.file.content, CONTENT_VORTICES);
        flow_file_release(&parsed.file);
    }
}

static void ambiguous_tables_are_refused_with_the_line(void **state) {
    (void)state;
    static const char *const CASES[][2] = {
        {"x1,x2,circulation\n0,-1,1,5\n", "line 2: 4 cells where 3"},
        {"0,-1,1,5\n", "line 1: 4 cells where 3"},
        {"x;y;gamma\n0,5;-1;1.500\n", "line 2 has a comma in a number and line 2 a point"},
        {"x,y,gamma\n0,-1,\"1,500\"\n", "line 2: a comma in a number could mark"},
        {"x,y,gamma\n0,-1,\"1,500.5\"\n", "line 2: circulation is '1,500.5'"},
        {"0,-1,1\n0,,1\n", "line 2: x2 is missing"},
        {"0,-1,1\n#N/A,-1,1\n", "line 2: x1 is '#N/A'"},
        {"0.5\n0,-1,1\n", "line 1: 1 cells where 3"},
        {"nan nan 1\n0 -1 1\n", "line 1: x1 is 'nan'"},
        {"0,-1,1e999\n", "line 1: circulation is '1e999'"},
        {"O.5,-1,1\n0,-1,1\n", "line 1: x1 is 'O.5'"},
        {"0,-1,1\nx,y,gamma\n0,-2,1\n", "line 2: x1 is 'x'"},
        {"y,x,p\n-1,-2,1\n", "line 1: name the columns"},
        {"# Gamma0 xc yc\n-0.5 -0.1 -1\n", "line 1: name the columns"},
        {"x y gamma\n1 -1 1 500\n3 -1 2 500\n", "line 3: 4 cells where 3"},
        {"x y u\n" SCALARS, "one component of a velocity"},
        {VECTORS, "4 cells where 3"},
        {"x y omega\n0 0 1\n1 -1 1\n2 -3 1\n3 -2 1\n", "rectangular grid"},
        {"x y omega\n" SCALARS "1 0 7\n", "line 8: the point (1, 0) occurs again"},
        {"x[px] y[px] u[m/s] v[m/s]\n" VECTORS, "calibrate"},
        {"VARIABLES=x,y,omega\nZONE I=3 J=3 F=POINT\n" SCALARS, "cut short"},
        {"VARIABLES=x,y,omega\nZONE I=2 J=2 F=POINT\n" SCALARS, "more values"},
        {"VARIABLES=x,y,omega\nZONE I=3 J=2\n" SCALARS "ZONE I=3 J=2\n" SCALARS, "second zone"},
        {"VARIABLES=x,y,omega\nZONE\n1e9*0\n", "limit"},
        {"VARIABLES=x,y,omega\nZONE I=1e5 J=1e5\n" SCALARS, "limit"},
        {"VARIABLES=x,y,omega\nZONE I=3 J=2 VARLOCATION=([3]=CELLCENTERED)\n" SCALARS,
         "at the nodes"},
        {"x,y,x1,gamma\n0,-1,0,1\n", "line 1: two columns"},
        {"n,x,y,gamma\n\"a\nb\",0,-1,1\nc,0,-1\n", "line 4: circulation is missing"},
        {"x y u v status\n" FLAGGED("Valid", "Odd"), "line 3: status is 'Odd'"},
        {"0\nSECTION\n2\nENTITIES\n", "this is a drawing"},
        {VTK "UNSTRUCTURED_GRID\n", "UNSTRUCTURED_GRID is not read"},
        {VTK_AXES "POINT_DATA 5\n", "DIMENSIONS make 6"},
        {VTK_AXES "POINT_DATA 6\nSCALARS psi float\n1 2 3 4 5\n", "cut short"},
        {VTK_AXES "POINT_DATA 6\nSCALARS psi float\n1 2 3 4 5 6 7\n", "'7' stands where a keyword"},
        {VTK_AXES "POINT_DATA 6\nSCALARS p float\n1 2 3 4 5 6\n", "-omega0_dataset"},
        {VTK
         "STRUCTURED_POINTS\nDIMENSIONS 3 1 2\nSPACING 1 1 1\nPOINT_DATA 6\nVECTORS U" VTK_VECTORS,
         "extends along z"},
        {"x1,x2,circulation\n", "no vortices"},
        {"", "no vortices"}};
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        Parsed parsed = parse(CASES[i][0], ANY);
        assert_refused(CASES[i][0], &parsed.error, CASES[i][1]);
        flow_file_release(&parsed.file);
    }
}

static void too_many_columns_are_refused(void **state) {
    (void)state;
    for (int is_tecplot = 0; is_tecplot < 2; is_tecplot++) {
        char text[2048] = "";
        snprintf(text, sizeof text, "%sx,y,gamma", is_tecplot ? "VARIABLES=" : "");
        for (int i = 0; i < 300; i++)
            snprintf(text + strlen(text), 8, ",c%d", i);
        Parsed parsed = parse(text, ANY);
        assert_refused(text, &parsed.error, "limit of 256 columns");
        flow_file_release(&parsed.file);
    }
}

static void assert_is_well_formed(const FlowFile *file) {
    const GridField *grid = file->grids;
    assert_true(file->list.count > 0 || (grid->count[0] > 1 && grid->count[1] > 1));
    for (int64_t v = 0; v < file->list.count; v++) {
        const Vortex vortex = file->list.vortices[v];
        assert_true(isfinite(vortex.x1) && isfinite(vortex.x2) && isfinite(vortex.circulation));
    }
    for (int axis = 0; axis < 2; axis++)
        for (int64_t i = 1; i < grid->count[axis]; i++)
            assert_true(grid->nodes[axis][i] > grid->nodes[axis][i - 1]);
}

static void damaged_tables_are_refused_or_well_formed(void **state) {
    (void)state;
    static const char *const LISTS[] = {"Title\nx;y;gamma;note\n0,5;-1;2;\"a;b\"\n1;-2,5;3e2;c\n",
                                        "0.5,-1,2\n1,-2.5,3e2\n"};
    uint64_t seed = 1;
    int accepted = 0;
    for (int trial = 0; trial < 30000; trial++) {
        char text[1024];
        mangle(trial % 3 ? GRIDS[trial % COUNT_OF(GRIDS)].text : LISTS[trial % 2], &seed, text);
        if (trial % 10 == 1) text[draw_below(&seed, strlen(text) + 1)] = '\0';
        Parsed parsed = parse(text, trial % 7 ? ANY : VELOCITY);
        if (parsed.error.status == OK)
            assert_is_well_formed(&parsed.file), accepted++;
        else
            assert_int_equal(parsed.error.status, BAD_INPUT);
        flow_file_release(&parsed.file);
    }
    assert_true(accepted > 1000);
}

// A binary grid of 2 by 2 big-endian values, after a string.
static const char BINARY_VTK[] = "# vtk DataFile Version 5.1\nflow\nBINARY\nDATASET "
                                 "STRUCTURED_POINTS\nFIELD f 1\ns 1 1 string\n\xc2\r\n\n"
                                 "DIMENSIONS 2 2 1\nSPACING 2 1 1\nORIGIN 1 -1 0\nPOINT_DATA "
                                 "4\nSCALARS omega short\nLOOKUP_TABLE default\n"
                                 "\n\r\0\1\xff\xfe\0\0";

static void binary_vtk_is_read_or_refused_when_damaged(void **state) {
    (void)state;
    const size_t size = sizeof BINARY_VTK - 1;
    uint64_t seed = 1;
    for (size_t trial = 0; trial < 5000; trial++) {
        const size_t length = trial < size ? trial : size;
        char *bytes = memcpy(calloc(length + 1, 1), BINARY_VTK, length);
        if (trial > size) bytes[draw_below(&seed, size)] = (char)draw_below(&seed, 256);
        Parsed parsed = {0};
        const Status status =
            flow_file_parse(bytes, length, ANY, &parsed.file, &parsed.warnings, &parsed.error);
        if (trial <= size) assert_int_equal(status, trial < size ? BAD_INPUT : OK);
        if (status == OK) assert_is_well_formed(&parsed.file);
        if (trial == size) {
            assert_memory_equal(parsed.file.grids->nodes[0], ((double[]){1, 3}),
                                2 * sizeof(double));
            assert_memory_equal(parsed.file.grids->values, ((double[]){2573, 1, -2, 0}),
                                4 * sizeof(double));
        }
        flow_file_release(&parsed.file);
        free(bytes);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_gives_the_same_vortices),
        cmocka_unit_test(every_form_gives_the_same_grid),
        cmocka_unit_test(columns_can_be_chosen),
        cmocka_unit_test(mixed_units_become_metres),
        cmocka_unit_test(what_is_assumed_is_said),
        cmocka_unit_test(a_zero_vector_on_the_wall_is_no_gap),
        cmocka_unit_test(a_vorticity_is_compared_with_the_curl),
        cmocka_unit_test(binary_vtk_is_read_or_refused_when_damaged),
        cmocka_unit_test(a_table_without_names_warns_if_it_may_mean_more),
        cmocka_unit_test(ambiguous_tables_are_refused_with_the_line),
        cmocka_unit_test(too_many_columns_are_refused),
        cmocka_unit_test(damaged_tables_are_refused_or_well_formed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
