#include "store/xdmf.h"

#include <hdf5.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "store/files.h"

typedef struct {
    char text[5 * LONGEST_FILE_NAME + 80];
} Escaped;

// Returns a file's name with each character in `special` replaced by its entry of `replacements`.
static Escaped escape(const char *name, const char *special, const char *const *replacements) {
    Escaped escaped = {""};
    for (size_t used = 0; *name && used + 8 < sizeof escaped.text; name++) {
        const char *found = strchr(special, *name);
        used += (size_t)snprintf(escaped.text + used, 8, "%s",
                                 found ? replacements[found - special] : (char[]){*name, '\0'});
    }
    return escaped;
}

static Path xdmf_path(const char *result) {
    Path stem = path_with(result, "");
    const size_t length = strlen(stem.text);
    if (length > 3 && strcmp(stem.text + length - 3, ".h5") == 0) stem.text[length - 3] = '\0';
    return path_with(stem.text, XDMF_SUFFIX);
}

// XDMF reads a colon as the end of a file's name.
static Path views_path(const char *xdmf) {
    const Escaped name = escape(path_name(xdmf), ":", (const char *[]){"%3A"});
    Path path;
    snprintf(path.text, sizeof path.text, "%.*s%s" VIEWS_SUFFIX, (int)(path_name(xdmf) - xdmf),
             xdmf, name.text);
    return path;
}

// The file of virtual datasets and the XML that refers to it, both of which are built in memory.
typedef struct {
    const XdmfContents *contents;
    hid_t views;
    bool failed;
    Escaped result_name; // escaped for HDF5, to which % is special
    Escaped views_name;  // escaped for XML
    FILE *xml;
    int surface; // the surface that is being written
} Writer;

// The source of a virtual dataset: a dataset of the result, or one frame of it.
typedef struct {
    const char *name;
    int dimensions;
    hsize_t extent[3];
    int64_t frame; // negative for a dataset that has no frames
} ViewedData;

static void map_data(Writer *writer, hid_t creation, hid_t target, const ViewedData *source) {
    const hid_t space = H5Screate_simple(source->dimensions, source->extent, NULL);
    if (source->dimensions > 1 && source->frame >= 0)
        H5Sselect_hyperslab(space, H5S_SELECT_SET, (hsize_t[]){source->frame, 0, 0}, NULL,
                            (hsize_t[]){1, source->extent[1], source->extent[2]}, NULL);
    if (H5Pset_virtual(creation, target, writer->result_name.text, source->name, space) < 0)
        writer->failed = true;
    H5Sclose(space);
}

// Adds a virtual dataset of `rows` by `columns`, and its XML. It has one source, or one for each
// column. With 0 columns it is one-dimensional.
static void add_view(Writer *writer, hid_t type, hsize_t rows, hsize_t columns,
                     const ViewedData *sources, int source_count) {
    H5G_info_t so_far;
    H5Gget_info(writer->views, &so_far);
    char name[24];
    snprintf(name, sizeof name, "%" PRIu64, (uint64_t)so_far.nlinks);
    const int dimensions = columns > 0 ? 2 : 1;
    const hid_t space = H5Screate_simple(dimensions, (hsize_t[]){rows, columns}, NULL);
    const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    for (int s = 0; s < source_count; s++) {
        if (source_count > 1)
            H5Sselect_hyperslab(space, H5S_SELECT_SET, (hsize_t[]){0, s}, NULL,
                                (hsize_t[]){rows, 1}, NULL);
        map_data(writer, creation, space, &sources[s]);
    }
    if (H5Dclose(H5Dcreate2(writer->views, name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT)))
        writer->failed = true;
    H5Pclose(creation);
    H5Sclose(space);
    fprintf(writer->xml, "<DataItem Format=\"HDF\" NumberType=\"%s\" Precision=\"8\" ",
            type == H5T_NATIVE_DOUBLE ? "Float" : "Int");
    fprintf(writer->xml, "Dimensions=\"%" PRIu64, (uint64_t)rows);
    if (columns > 0) fprintf(writer->xml, " %" PRIu64, (uint64_t)columns);
    // Without the ./ one reader trims a leading accent from the name, as if it were a space.
    fprintf(writer->xml, "\">./%s:/%s</DataItem>\n", writer->views_name.text, name);
}

static void add_list(Writer *writer, hid_t type, const char *name, int64_t length) {
    add_view(writer, type, length, 0, &(ViewedData){name, 1, {length}, 0}, 1);
}

static void begin_grid(Writer *writer, const char *name, int64_t frame) {
    const XdmfContents *contents = writer->contents;
    const int64_t columns = contents->layout->x1.count, rows = contents->layout->x2.count;
    fprintf(writer->xml,
            "<Grid Name=\"%s\" GridType=\"Uniform\">\n<Time Value=\"%.17g\"/>\n"
            "<Topology TopologyType=\"2DRectMesh\" Dimensions=\"%" PRId64 " %" PRId64 "\"/>\n"
            "<Geometry GeometryType=\"VXVY\">\n",
            name, contents->times[frame], rows, columns);
    add_list(writer, H5T_NATIVE_DOUBLE, "x1", columns);
    add_list(writer, H5T_NATIVE_DOUBLE, "x2", rows);
    fputs("</Geometry>\n", writer->xml);
}

static void add_on_grid(Writer *writer, ViewedData source) {
    const OutputLayout *layout = writer->contents->layout;
    fprintf(writer->xml, "<Attribute Name=\"%s\" Center=\"Node\">\n",
            strrchr(source.name, '/') + 1);
    add_view(writer, H5T_NATIVE_DOUBLE, layout->x2.count, layout->x1.count, &source, 1);
    fputs("</Attribute>\n", writer->xml);
}

// Profiles along the flat wall are left out, since they have no mesh. There, omega shows theta.
static void add_fields(Writer *writer, int64_t frame) {
    const XdmfContents *contents = writer->contents;
    const OutputLayout *layout = contents->layout;
    begin_grid(writer, "fields", frame);
    for (int s = 0; s < contents->statistics; s++)
        for (int o = 0; o < layout->frame.count; o++) {
            const Output *output = &layout->frame.outputs[o];
            if (output->placement != ON_GRID) continue;
            add_on_grid(writer, (ViewedData){output_path(layout, output, WHOLE_FLOW, s).text,
                                             3,
                                             {contents->frames, layout->x2.count, layout->x1.count},
                                             frame});
        }
    fputs("</Grid>\n", writer->xml);
}

// The time averages are shown at the time of the last frame.
static void add_averages(Writer *writer, int64_t frame) {
    const OutputLayout *layout = writer->contents->layout;
    if (frame < writer->contents->frames - 1) return;
    begin_grid(writer, "mean", frame);
    for (int s = 0; s < writer->contents->statistics; s++)
        for (int a = 0; a < layout->averages.count; a++)
            add_on_grid(
                writer,
                (ViewedData){output_path(layout, &layout->averages.outputs[a], WHOLE_FLOW, s).text,
                             2,
                             {layout->x2.count, layout->x1.count},
                             -1});
    fputs("</Grid>\n", writer->xml);
}

// Opens a grid of points. `group` holds their x1 and x2, and their numbers as `numbers`.
static void begin_points(Writer *writer, const char *name, int64_t frame, const char *group,
                         const char *numbers, int64_t count) {
    fprintf(writer->xml,
            "<Grid Name=\"%s\" GridType=\"Uniform\">\n<Time Value=\"%.17g\"/>\n"
            "<Topology TopologyType=\"Polyvertex\" NodesPerElement=\"1\" "
            "NumberOfElements=\"%" PRId64 "\">\n",
            name, writer->contents->times[frame], count);
    add_list(writer, H5T_NATIVE_INT64, member_path(group, numbers).text, count);
    fputs("</Topology>\n<Geometry GeometryType=\"XY\">\n", writer->xml);
    const Name x1 = member_path(group, "x1"), x2 = member_path(group, "x2");
    add_view(writer, H5T_NATIVE_DOUBLE, count, 2,
             (ViewedData[]){{x1.text, 1, {count}, 0}, {x2.text, 1, {count}, 0}}, 2);
    fputs("</Geometry>\n", writer->xml);
}

static void add_particles(Writer *writer, int64_t frame) {
    const int64_t count = writer->contents->particle_counts[frame];
    if (count == 0) return;
    Name group = particles_path(frame, "");
    *strrchr(group.text, '/') = '\0';
    begin_points(writer, "particles", frame, group.text, "particle", count);
    fputs("<Attribute Name=\"circulation\" Center=\"Node\">\n", writer->xml);
    add_list(writer, H5T_NATIVE_DOUBLE, particles_path(frame, "circulation").text, count);
    fputs("</Attribute>\n</Grid>\n", writer->xml);
}

static void add_surface(Writer *writer, int64_t frame) {
    const XdmfContents *contents = writer->contents;
    const Name group = surface_group(contents->layout, writer->surface);
    const int64_t count = contents->layout->surfaces->surface[writer->surface].panels.count;
    begin_points(writer, group.text + 1, frame, group.text, "point", count);
    for (int o = 0; o < contents->layout->frame.count; o++) {
        const Output *output = &contents->layout->frame.outputs[o];
        for (int s = 0; output->placement == ON_PANELS && s < contents->statistics; s++) {
            const Name name = output_path(contents->layout, output, writer->surface, s);
            fprintf(writer->xml, "<Attribute Name=\"%s\" Center=\"Node\">\n",
                    strrchr(name.text, '/') + 1);
            add_view(writer, H5T_NATIVE_DOUBLE, count, 0,
                     &(ViewedData){name.text, 2, {contents->frames, count}, frame}, 1);
            fputs("</Attribute>\n", writer->xml);
        }
    }
    fputs("</Grid>\n", writer->xml);
}

static void add_series(Writer *writer, const char *name, void (*add_frame)(Writer *, int64_t)) {
    fprintf(writer->xml, "<Grid Name=\"%s\" GridType=\"Collection\" CollectionType=\"Temporal\">\n",
            name);
    for (int64_t frame = 0; frame < writer->contents->frames; frame++)
        add_frame(writer, frame);
    fputs("</Grid>\n", writer->xml);
}

static void add_document(Writer *writer) {
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<Xdmf Version=\"2.0\">\n<Domain>\n",
          writer->xml);
    add_series(writer, "fields", add_fields);
    if (writer->contents->layout->has_averages) add_series(writer, "mean", add_averages);
    if (writer->contents->particle_counts) add_series(writer, "particles", add_particles);
    for (writer->surface = 0; writer->surface < surface_count(writer->contents->layout);
         writer->surface++)
        add_series(writer, surface_group(writer->contents->layout, writer->surface).text + 1,
                   add_surface);
    fputs("</Domain>\n</Xdmf>\n", writer->xml);
}

// The file is built in memory so that a full disk cannot interrupt HDF5.
static hid_t create_in_memory(const char *path) {
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_fapl_core(access, 1 << 20, false);
    const hid_t file = H5Fcreate(path_draft(path).text, H5F_ACC_TRUNC, H5P_DEFAULT, access);
    H5Pclose(access);
    return file;
}

static Status save_views(Writer *writer, const char *path, Error *error) {
    H5Fflush(writer->views, H5F_SCOPE_LOCAL);
    const ssize_t size = H5Fget_file_image(writer->views, NULL, 0);
    if (writer->failed || size < 0)
        return fail(error, FAILED, "cannot build '%s'; store fewer frames", path);
    void *image = allocate(error, size, 1);
    if (image) {
        H5Fget_file_image(writer->views, image, (size_t)size);
        file_replace(path, image, (size_t)size, error);
    }
    free(image);
    return error->status;
}

Status xdmf_write(const XdmfContents *contents, Error *error) {
    const Path path = xdmf_path(contents->result), views = views_path(path.text);
    if (contents->frames == 0) { // existing files would describe another run
        remove(path.text);
        remove(views.text);
        return OK;
    }
    char *text = NULL;
    size_t size = 0;
    Writer writer = {
        .contents = contents,
        .views = create_in_memory(views.text),
        .result_name = escape(path_name(contents->result), "%", (const char *[]){"%%"}),
        .views_name =
            escape(path_name(views.text), "&<>", (const char *[]){"&amp;", "&lt;", "&gt;"}),
        .xml = open_memstream(&text, &size)};
    if (writer.xml) add_document(&writer);
    if (!writer.xml || fclose(writer.xml) != 0) writer.failed = true;
    if (save_views(&writer, views.text, error) == OK) file_replace(path.text, text, size, error);
    H5Fclose(writer.views);
    free(text);
    return error->status;
}
