#include "input/table/tecplot.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/numeric.h"
#include "input/table/row_grid.h"
#include "input/text.h"

enum { MAX_TOKEN_LENGTH = 128, MAX_HEADER_TOKENS = 1 << 16, MAX_REPEATS = 1000000 };

// Blanks, commas, semicolons and equals signs separate tokens, except inside quotation marks or
// brackets.
typedef struct {
    const char *rest;
    int line;
    char token[MAX_TOKEN_LENGTH];
    bool is_quoted, is_assigned; // a token is assigned if '=' follows it
} Scanner;

static void skip_separators(Scanner *scanner) {
    for (const char *c = scanner->rest;; c++) {
        if (*c == '#') c += strcspn(c, "\n");
        scanner->rest = c;
        if (!text_is_any(*c, " \t\n,;=")) return;
        scanner->line += *c == '\n';
    }
}

// A backslash escapes the next character. But a Windows path may end in one, so an escaped
// quotation mark closes the string if the line's other marks would not pair up.
static const char *closing_quote(const char *start) {
    const char *c = start + 1, *closing = NULL, *escaped = NULL;
    int marks = 1;
    for (; *c && *c != '\n' && (!closing || escaped); c++) {
        if (*c == *start && ++marks == 2) closing = c;
        if (*c != '\\' || (c[1] != *start && c[1] != '\\')) continue;
        if (*++c == *start && !closing) escaped = c;
    }
    if (escaped && marks % 2) return escaped;
    return closing ? closing : c;
}

static const char *token_end(const char *start) {
    if (*start == '"' || *start == '\'') return closing_quote(start);
    const char *c = start + 1;
    for (int depth = text_is_any(*start, "(["); *c && *c != '\n'; c++) {
        if (depth <= 0 && text_is_any(*c, " \t,;=\"")) break;
        depth += text_is_any(*c, "([") - text_is_any(*c, ")]");
    }
    return c;
}

// Reads the next token. Returns false at the end of the text.
static bool scan(Scanner *scanner) {
    skip_separators(scanner);
    const char *start = scanner->rest;
    *scanner->token = '\0';
    if (!*start) return false;
    const char *end = token_end(start);
    scanner->is_quoted = *start == '"' || *start == '\'';
    snprintf(scanner->token, MAX_TOKEN_LENGTH, "%.*s", (int)(end - start) - scanner->is_quoted,
             start + scanner->is_quoted);
    scanner->rest = end + (scanner->is_quoted && *end == *start);
    scanner->is_assigned = scanner->rest[strspn(scanner->rest, " \t")] == '=';
    return true;
}

static bool is_word(const Scanner *scanner, const char *word) {
    return !scanner->is_quoted && strcasecmp(scanner->token, word) == 0;
}

static bool is_number(const Scanner *scanner) {
    const char *token = scanner->token;
    return !scanner->is_quoted && text_number_length(token + text_is_any(*token, "+-")) > 0;
}

bool tecplot_detect(const char *text) {
    Scanner scanner = {.rest = text};
    for (int i = 0, consecutive_numbers = 0; i < 1000 && consecutive_numbers < 3 && scan(&scanner);
         i++) {
        if (is_word(&scanner, "variables") && scanner.is_assigned) return true;
        consecutive_numbers = is_number(&scanner) ? consecutive_numbers + 1 : 0;
    }
    return false;
}

typedef enum { PACKING_UNKNOWN, PACKING_POINT, PACKING_BLOCK } Packing;

typedef struct {
    int variables, zones;
    double points; // the number of points, or 0 if the header does not give it
    bool has_elements;
    Packing packing;
} Zone;

static bool starts_record(const Scanner *scanner) {
    static const char *const RECORDS[] = {"zone",         "text",           "geometry",
                                          "customlabels", "datasetauxdata", "varauxdata"};
    return !scanner->is_quoted && text_is_one_of(scanner->token, RECORDS, COUNT_OF(RECORDS));
}

static bool ends_variables(const Scanner *scanner) {
    return scanner->is_assigned || is_number(scanner) || starts_record(scanner);
}

// A bare unit in brackets belongs to the name before it. Leaves the next token in the scanner.
static Status read_variables(Scanner *scanner, FileSelection selection, Zone *zone,
                             Columns *columns, Error *error) {
    for (scan(scanner); (*scanner->token || *scanner->rest) && !ends_variables(scanner);) {
        char name[2 * MAX_TOKEN_LENGTH];
        snprintf(name, sizeof name, "%s", scanner->token);
        if (scan(scanner) && !scanner->is_quoted && text_is_any(*scanner->token, "([")) {
            snprintf(name + strlen(name), MAX_TOKEN_LENGTH, "%s", scanner->token);
            scan(scanner);
        }
        if (zone->variables == MAX_CELLS)
            return fail(error, BAD_INPUT,
                        "more than the limit of %d columns; keep those that give the flow",
                        MAX_CELLS);
        column_map_add_header(&columns->map, zone->variables++, text_trim(name), selection);
    }
    return columns_resolve(columns, selection, error);
}

static bool contains(const char *text, const char *word) {
    for (; *text; text++)
        if (strncasecmp(text, word, strlen(word)) == 0) return true;
    return false;
}

static Status read_setting(Scanner *scanner, Zone *zone, Error *error) {
    const Scanner key = *scanner;
    scan(scanner);
    const char *value = scanner->token;
    const bool counts_nodes = is_word(&key, "n") || is_word(&key, "nodes");
    if (counts_nodes || is_word(&key, "i") || is_word(&key, "j") || is_word(&key, "k")) {
        const double count = strtod(value, NULL);
        zone->points = max(zone->points, 1) * count;
        zone->has_elements |= counts_nodes;
        if (!(count >= 1 && count == floor(count) && zone->points <= MAX_TABLE_ROWS))
            return fail(error, BAD_INPUT, "%s=%s; a zone has from 1 to the limit of %d points",
                        key.token, value, MAX_TABLE_ROWS);
    }
    if (is_word(&key, "f") || is_word(&key, "datapacking"))
        zone->packing = contains(value, "block") ? PACKING_BLOCK : PACKING_POINT;
    if (is_word(&key, "varlocation") && contains(value, "cell"))
        return fail(error, BAD_INPUT, "some variables lie in the cells; write them at the nodes");
    if (is_word(&key, "passivevarlist"))
        return fail(error, BAD_INPUT, "some variables are passive; write the zone without them");
    return OK;
}

static Status refuse_zones(Error *error) {
    return fail(error, BAD_INPUT, "a second zone; keep only the one to start from");
}

static bool is_value(const Scanner *scanner) {
    return is_number(scanner) || is_word(scanner, "nan");
}

// Skips a record other than a zone, whose settings and numbers say nothing about the data. Leaves
// the first token after it in the scanner. Only a geometry has numbers after its settings.
static void skip_record(Scanner *scanner) {
    const bool has_numbers = is_word(scanner, "geometry");
    if (is_word(scanner, "varauxdata")) scan(scanner); // the number of its variable
    while (scan(scanner) && !starts_record(scanner) && !is_word(scanner, "variables") &&
           (has_numbers || !is_value(scanner)))
        if (scanner->is_assigned) scan(scanner);
}

// Reads the file's and the zone's headers, and leaves the first value in the scanner.
static Status read_header(Scanner *scanner, FileSelection selection, Zone *zone, Columns *columns,
                          Error *error) {
    scan(scanner);
    for (int i = 0; i < MAX_HEADER_TOKENS && (*scanner->token || *scanner->rest); i++) {
        if (is_value(scanner) && zone->variables > 0) return OK;
        if (is_word(scanner, "variables") && zone->variables == 0) {
            TRY(read_variables(scanner, selection, zone, columns, error));
            continue;
        }
        if (starts_record(scanner) && !is_word(scanner, "zone") &&
            !is_word(scanner, "datasetauxdata")) {
            skip_record(scanner);
            continue;
        }
        if (is_word(scanner, "zone") && ++zone->zones > 1) return refuse_zones(error);
        if (scanner->is_assigned) TRY(read_setting(scanner, zone, error));
        scan(scanner);
    }
    return fail(error, BAD_INPUT, "no numbers follow the header; is the file cut short?");
}

// Iterates over the zone's values, expanding Tecplot's run-length notation: N*V is N copies of V.
typedef struct {
    Scanner *scanner;
    double repeats, total_repeats;
    const char *value;
    bool has_begun;
} ValueStream;

static Status next_value(ValueStream *values, const Columns *columns, int variable, double *row,
                         Error *error) {
    Scanner *scanner = values->scanner;
    if (--values->repeats < 1) {
        if (values->has_begun && !scan(scanner))
            return fail(error, BAD_INPUT, "fewer values than the zone has; is the file cut short?");
        if (is_word(scanner, "zone"))
            return fail(error, BAD_INPUT, "fewer values than the zone has; check its I and J");
        const char *star = strchr(scanner->token, '*');
        values->repeats = star ? strtod(scanner->token, NULL) : 1;
        values->value = star ? star + 1 : scanner->token;
        values->has_begun = true;
        values->total_repeats += max(values->repeats - 1, 0);
        if (!(values->repeats >= 1 && values->total_repeats <= MAX_REPEATS))
            return fail(error, BAD_INPUT,
                        "'%.40s' is no repetition within the limit of %d values in all; write the "
                        "values out",
                        scanner->token, MAX_REPEATS);
    }
    for (InputRole role = 0; role < INPUT_NONE; role++)
        if (columns_use(columns, role) && columns->map.by_role[role].index == variable)
            TRY(columns_read_cell(columns, role, values->value, &row[role], &(DecimalMark){0},
                                  error));
    return OK;
}

static bool has_more(const ValueStream *values) {
    Scanner ahead = *values->scanner;
    return !values->has_begun || values->repeats >= 2 || (scan(&ahead) && is_value(&ahead));
}

static Status read_points(ValueStream *values, const Zone *zone, Columns *columns, Error *error) {
    while (zone->points > 0 ? (double)columns->rows < zone->points : has_more(values)) {
        double row[INPUT_NONE] = {0};
        for (int variable = 0; variable < zone->variables; variable++)
            TRY(next_value(values, columns, variable, row, error));
        TRY(columns_add_row(columns, row, values->scanner->line, error));
    }
    return OK;
}

static Status read_blocks(ValueStream *values, const Zone *zone, Columns *columns, Error *error) {
    if (zone->points == 0) return fail(error, BAD_INPUT, "a zone of blocks needs its I and J");
    for (int variable = 0; variable < zone->variables; variable++)
        for (int64_t point = 0; (double)point < zone->points; point++) {
            double row[INPUT_NONE] = {0};
            TRY(next_value(values, columns, variable, row, error));
            if (variable == 0) TRY(columns_add_row(columns, row, values->scanner->line, error));
            for (InputRole role = 0; role < INPUT_NONE; role++)
                if (columns_use(columns, role) && columns->map.by_role[role].index == variable)
                    column_of(columns, role)[point] = row[role];
        }
    return OK;
}

// The default packing differs between versions of Tecplot, so it is guessed from the lines. In
// point packing, each line has one value of every variable.
static Packing infer_packing(Scanner scanner, const Zone *zone) {
    int on_line = 1, lines = 0;
    for (int line = scanner.line; lines < 1000 && scan(&scanner) && is_value(&scanner); on_line++) {
        if (scanner.line == line) continue;
        if (on_line != zone->variables) return PACKING_BLOCK;
        line = scanner.line, on_line = 0;
        if (++lines == zone->points) break;
    }
    return on_line == zone->variables || on_line == 1 ? PACKING_POINT : PACKING_BLOCK;
}

static Status check_end(const ValueStream *values, const Zone *zone, Error *error) {
    Scanner *scanner = values->scanner;
    if (has_more(values) && !zone->has_elements)
        return fail(error, BAD_INPUT,
                    "more values than the zone has; check its I and J, and write decimals with a "
                    "point");
    while (scan(scanner))
        if (scanner->is_assigned)
            scan(scanner);
        else if (is_word(scanner, "zone"))
            return refuse_zones(error);
    return OK;
}

static Status read_values(Scanner *scanner, const Zone *zone, Packing packing, Columns *columns,
                          Error *error) {
    ValueStream values = {.scanner = scanner};
    TRY((packing == PACKING_POINT ? read_points : read_blocks)(&values, zone, columns, error));
    return check_end(&values, zone, error);
}

// Returns the number of nodes of the grid that the values form if they are read with this packing,
// or infinity if they form none. `header` has no rows.
static double nodes_with(Scanner scanner, const Zone *zone, Packing packing,
                         const Columns *header) {
    Columns columns = *header;
    GridField grids[2] = {0};
    Error error = {0};
    if (read_values(&scanner, zone, packing, &columns, &error) == OK)
        rows_to_grids(&columns, (FileSelection){.time = NAN}, grids, &error);
    const double nodes = error.status == OK ? (double)grid_size(grids) : INFINITY;
    grid_release(&grids[0]);
    grid_release(&grids[1]);
    columns_release(&columns);
    return nodes;
}

// The lines may mislead, since blocks can have any number of values on each. The coordinates of a
// field settle the matter: in the wrong packing they form no grid, or one with many holes.
static Packing choose_packing(const Scanner *scanner, const Zone *zone, const Columns *header,
                              Warnings *warnings) {
    if (zone->points == 0) return PACKING_POINT;
    const Packing guess = infer_packing(*scanner, zone),
                  other = guess == PACKING_POINT ? PACKING_BLOCK : PACKING_POINT;
    if (header->content != CONTENT_VORTICES)
        return nodes_with(*scanner, zone, other, header) < nodes_with(*scanner, zone, guess, header)
                   ? other
                   : guess;
    if (guess == PACKING_BLOCK && zone->points > 1)
        warnings_add(warnings, "its zone states no packing, and is taken to be in blocks; add "
                               "DATAPACKING=BLOCK or DATAPACKING=POINT to it");
    return guess;
}

Status tecplot_parse(TableSource source, FileSelection selection, Columns *columns,
                     Warnings *warnings, Error *error) {
    Scanner scanner = {.rest = source.text, .line = 1};
    Zone zone = {0};
    if (read_header(&scanner, selection, &zone, columns, error) == OK) {
        if (zone.packing == PACKING_UNKNOWN)
            zone.packing = choose_packing(&scanner, &zone, columns, warnings);
        read_values(&scanner, &zone, zone.packing, columns, error);
    }
    return text_prefix_error(error, "line %d", scanner.line);
}
