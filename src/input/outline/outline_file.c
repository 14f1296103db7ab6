#include "input/outline/outline_file.h"

#include "base/numeric.h"
#include "input/outline/aerodyn.h"
#include "input/outline/airfoiltools.h"
#include "input/outline/dxf.h"
#include "input/outline/point_table.h"
#include "input/outline/svg.h"
#include "input/text.h"

// A format is either a drawing, which `parse` reads, or a table of points among other matter, which
// `isolate_table` blanks out. Text of no such format is a plain table.
static const struct OutlineFormat {
    bool (*detect)(const char *text);
    Status (*parse)(char *text, Contours *, Warnings *, Error *);
    Status (*isolate_table)(char *text, Error *);
} FORMATS[] = {{svg_detect, svg_parse, NULL},
               {dxf_detect, dxf_parse, NULL},
               {aerodyn_detect, NULL, aerodyn_isolate_table},
               {airfoiltools_detect, NULL, airfoiltools_isolate_table}};

// These formats are recognised by their first bytes only so that the message can say what to do.
static const struct {
    const char *start, *name;
} UNSUPPORTED_FORMATS[] = {{"AutoCAD Binary DXF", "binary DXF"},
                           {"AC10", "DWG"},
                           {"ISO-10303", "STEP"},
                           {"%PDF", "PDF"},
                           {"%!PS", "PostScript"},
                           {"# vtk DataFile", "VTK"},
                           {"\x1f\x8b", "compressed"},
                           {"PK\x03\x04", "a spreadsheet or an archive"},
                           {"\x89PNG", "a picture"}};

static const char *unsupported_format(const char *bytes) {
    if (text_starts_with(bytes, "solid") && strstr(bytes, "facet normal")) return "STL";
    for (int i = 0; i < COUNT_OF(UNSUPPORTED_FORMATS); i++)
        if (strncmp(bytes, UNSUPPORTED_FORMATS[i].start, strlen(UNSUPPORTED_FORMATS[i].start)) == 0)
            return UNSUPPORTED_FORMATS[i].name;
    return NULL;
}

Status outline_file_parse(char *text, bool is_airfoil, Contours *contours, Warnings *warnings,
                          Error *error) {
    text_normalise(text);
    for (const struct OutlineFormat *format = FORMATS; format < FORMATS + COUNT_OF(FORMATS);
         format++) {
        if (!format->detect(text)) continue;
        if (format->parse) return format->parse(text, contours, warnings, error);
        TRY(format->isolate_table(text, error));
        break;
    }
    return point_table_parse(text, is_airfoil, contours, warnings, error);
}

Status outline_file_read(const char *path, bool is_airfoil, Contours *contours, Warnings *warnings,
                         Error *error) {
    char *bytes, *text = NULL;
    size_t size;
    TRY(text_read_bytes(path, MAX_OUTLINE_FILE_BYTES, &bytes, &size, error));
    const char *unsupported = unsupported_format(bytes);
    if (unsupported)
        fail(error, BAD_INPUT,
             "this is %s; save the outline as plain rows of x and y, as SVG or as ASCII DXF",
             unsupported);
    else if (text_decode(bytes, size, &text, error) == OK)
        outline_file_parse(text, is_airfoil, contours, warnings, error);
    free(text);
    free(bytes);
    return text_prefix_error(error, "%s", path);
}
