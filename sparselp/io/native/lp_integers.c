/* The lists of names under General and Binary.
 *
 * Nothing but a keyword ends such a list, and any word may be a name. A keyword that is taken for a name puts
 * the next section's columns into this one, so the layout of the list is used to tell the two apart.
 */
#include "lp.h"

/* Is this keyword the next section's, and not a column of the same spelling? */
bool lp_ends_integers(LpParser *p, const Keyword *keyword, Span word, bool deeper) {
    if (names_find(&p->column_names, word) < 0)
        return true;
    if (deeper || keyword->section <= LP_ROWS)
        return false;
    if (!p->names_indented && lp_is_capitalised(word) != p->header_capitalised)
        return false; /* PuLP indents no name, and writes a column "bins" under "Generals" */
    if (p->names_flush)
        remark(&p->warnings[LP_WARN_KEYWORD_OR_COLUMN], word);
    return true;
}

/* Some writers do list a column that is in no row, so an unknown name is refused only where it is a slip. */
static bool check_unknown(LpParser *p, const Token *token) {
    Span name = token->text;
    char last = name.start[name.length - 1];
    if (last == ',' || last == ';')
        return lp_fail(p, "%s is not a column; only blanks may part the names", name, NO_TEXT);
    if (token->like_header && p->names_indented)
        return lp_fail(p, "%s is neither a column nor the keyword of a section", name, NO_TEXT);
    remark(&p->warnings[LP_WARN_UNKNOWN_INTEGER], name);
    return true;
}

bool lp_take_integer(LpParser *p, const Token *token) {
    if (token->kind != TOKEN_NAME)
        return lp_unexpected(p, token, "the name of an integer column");
    int32_t j = names_find(&p->column_names, token->text);
    if (j < 0 && !(check_unknown(p, token) && lp_find_column(p, token->text, &j)))
        return false;
    lp_column(p, j)->integer = true;
    lp_column(p, j)->binary |= p->section == LP_BINARY;
    return true;
}
