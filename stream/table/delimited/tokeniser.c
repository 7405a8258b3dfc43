#include "stream/table/delimited/tokeniser.h"

#include "core/base/cpu.h"

hm_tokenise_fast *hm_tokenise_fast_choose(void)
{
#ifdef HM_X86
    if (hm_cpu_level() >= HM_CPU_AVX2)
        return hm_tokenise_fast_avx2;
#endif
    return NULL;
}

static bool separates(char c, char delimiter)
{
    if (delimiter == ' ')
        return hm_is_padding(c);
    return delimiter ? c == delimiter : c != '\0' && c != ' ' && strchr(HM_DELIMITERS, c);
}

static const char *scan_quoted(hm_csv_scan *scan, const char *at, const char *end)
{
    for (; at < end && *at != '"'; at++) {
        scan->inner_lines += *at == '\r' || (*at == '\n' && !scan->after_return);
        scan->after_return = *at == '\r';
    }
    if (at == end)
        return end;
    scan->place = HM_AT_QUOTE;
    scan->after_return = false;
    return at + 1;
}

const char *hm_csv_record_end(hm_csv_scan *scan, char delimiter, const char *at, const char *end)
{
    if (scan->place == HM_AT_RECORD && at < end)
        scan->place = *at == '#' ? HM_IN_COMMENT : HM_AT_CELL;
    while (at < end) {
        if (scan->place == HM_IN_QUOTES) {
            at = scan_quoted(scan, at, end);
            continue;
        }
        if (*at == '\n' || *at == '\r')
            break;
        /* Quotes, padding and line ends all sort first, so of other bytes only the last matters. */
        while (end - at > 1 && (unsigned char)at[0] > '"' && (unsigned char)at[1] > '"')
            at++;
        char c = *at++;
        if (scan->place == HM_IN_COMMENT)
            continue;
        if (separates(c, delimiter))
            scan->place = HM_AT_CELL;
        else if (c == '"' && scan->place != HM_IN_CELL)
            scan->place = HM_IN_QUOTES;
        else
            scan->place = hm_is_padding(c) && scan->place == HM_AT_CELL ? HM_AT_CELL : HM_IN_CELL;
    }
    return at;
}

typedef struct {
    const char *at, *end;
    char delimiter;
} cursor;

static void skip_padding(cursor *in)
{
    while (in->at < in->end && hm_is_padding(*in->at) &&
           (in->delimiter == ' ' || *in->at != in->delimiter))
        in->at++;
}

static hm_text take_plain(cursor *in)
{
    const char *start = in->at;
    while (in->at < in->end && !separates(*in->at, in->delimiter))
        in->at++;
    return hm_cell_unpad(hm_text_between(start, in->at));
}

/* Earlier cells point into the buffer, so it grows only for a record's first such cell. */
static hm_status undouble_quotes(hm_bytes *buffer, hm_text *cell, const char *record_end,
                                 hm_error *err)
{
    if (buffer->size == 0)
        HM_TRY(HM_RESERVE(buffer->data, buffer->capacity, (size_t)(record_end - cell->data), err));
    size_t start = buffer->size;
    for (size_t i = 0; i < cell->size; i += cell->data[i] == '"' ? 2 : 1)
        buffer->data[buffer->size++] = cell->data[i];
    *cell = (hm_text){buffer->data + start, buffer->size - start};
    return HM_OK;
}

static hm_status take_quoted(hm_tokeniser *tokeniser, cursor *in, hm_text *cell, hm_error *err)
{
    const char *open = in->at, *close = open + 1;
    bool doubled = false;
    for (;; close += 2, doubled = true) {
        close = memchr(close, '"', (size_t)(in->end - close));
        if (!close)
            return hm_fail(err, HM_ERR_DATA, "a quote is never closed");
        if (close + 1 == in->end || close[1] != '"')
            break;
    }
    *cell = hm_text_between(open + 1, close);
    in->at = close + 1;
    if (take_plain(in).size == 0)
        return doubled ? undouble_quotes(&tokeniser->unquoted, cell, in->end, err) : HM_OK;
    /* Text follows the quote. Within one line that is a harmless "quoted" word. */
    if (memchr(cell->data, '\n', cell->size) || memchr(cell->data, '\r', cell->size))
        return hm_fail(err, HM_ERR_DATA, "a quote is not closed, and takes in the lines after it");
    *cell = hm_cell_unpad(hm_text_between(open, in->at));
    return HM_OK;
}

hm_status hm_tokenise(hm_tokeniser *tokeniser, hm_text record, char delimiter, hm_error *err)
{
    cursor in = {record.data, record.data + record.size, delimiter};
    tokeniser->count = tokeniser->unquoted.size = 0;
    for (;; in.at++) {
        skip_padding(&in);
        if (delimiter == ' ' && in.at == in.end && tokeniser->count > 0)
            return HM_OK;
        if (tokeniser->count == HM_MAX_COLUMNS)
            return hm_fail(err, HM_ERR_DATA, "the row has more than %d fields, which is the limit",
                           HM_MAX_COLUMNS);
        HM_TRY(HM_RESERVE(tokeniser->cells, tokeniser->capacity, tokeniser->count + HM_SPARE_CELLS,
                          err));
        hm_text *cell = &tokeniser->cells[tokeniser->count++];
        if (in.at < in.end && *in.at == '"')
            HM_TRY(take_quoted(tokeniser, &in, cell, err));
        else
            *cell = take_plain(&in);
        if (in.at == in.end)
            return HM_OK;
    }
}

/* Opening brackets less closing ones. */
static ptrdiff_t bracket_balance(hm_text cell)
{
    ptrdiff_t balance = 0;
    for (const char *at = cell.data; at < cell.data + cell.size; at++)
        balance += (*at == '(' || *at == '[') - (*at == ')' || *at == ']');
    return balance;
}

static bool is_bare(hm_text cell, hm_text record)
{
    size_t offset = (uintptr_t)cell.data - (uintptr_t)record.data;
    return offset <= record.size && (offset == 0 || cell.data[-1] != '"');
}

void hm_tokeniser_rejoin(hm_tokeniser *tokeniser, hm_text record)
{
    hm_text *cells = tokeniser->cells;
    size_t kept = 0;
    for (size_t i = 0; i < tokeniser->count; i++) {
        hm_text cell = cells[i];
        bool is_prefix =
            hm_text_starts_like(cell, hm_text_of("srid=")) && !memchr(cell.data, ';', cell.size);
        if (is_prefix && i + 1 < tokeniser->count && is_bare(cell, record) &&
            is_bare(cells[i + 1], record)) {
            i++;
            cell = hm_text_between(cell.data, cells[i].data + cells[i].size);
        }
        bool may_be_split = is_bare(cell, record) && hm_cell_is_geometry(cell);
        ptrdiff_t open = may_be_split ? bracket_balance(cell) : 0;
        while (open > 0 && i + 1 < tokeniser->count && is_bare(cells[i + 1], record)) {
            open += bracket_balance(cells[++i]);
            cell = hm_text_between(cell.data, cells[i].data + cells[i].size);
        }
        cells[kept++] = cell;
    }
    tokeniser->count = kept;
}

void hm_tokeniser_free(hm_tokeniser *tokeniser)
{
    free(tokeniser->cells);
    hm_bytes_free(&tokeniser->unquoted);
    *tokeniser = (hm_tokeniser){0};
}
