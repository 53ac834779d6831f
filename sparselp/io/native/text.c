#include "text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "sparselp/platform/native/pages.h"

bool span_is(Span text, const char *keyword) {
    for (size_t k = 0; k < text.length; k++) {
        char c = text.start[k];
        if (keyword[k] == '\0' || keyword[k] != (c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c))
            return false;
    }
    return keyword[text.length] == '\0';
}

void span_quote(char out[QUOTE_SIZE], Span text) {
    size_t length = text.length;
    if (length > QUOTE_SIZE - 4) {
        length = QUOTE_SIZE - 4;
        for (int k = 0; k < 3 && (text.start[length] & 0xC0) == 0x80; k++)
            length--; /* do not cut a UTF-8 character in two */
    }
    snprintf(out, QUOTE_SIZE, "%.*s%s", (int)length, length ? text.start : "",
             length < text.length ? "..." : "");
}

bool buffer_grow(Buffer *buffer, size_t extra) {
    if (extra > SIZE_MAX / 4 || buffer->size > SIZE_MAX / 4)
        return false;
    size_t capacity = 2 * buffer->size + extra + 64;
    char *data = realloc(buffer->data, capacity);
    if (!data)
        return false;
    pages_prefer_huge(data, capacity);
    buffer->data = data;
    buffer->capacity = capacity;
    return true;
}

Buffer buffer_release(Buffer *buffer) {
    Buffer released = *buffer;
    char *fitted = released.size ? realloc(released.data, released.size) : NULL;
    *buffer = (Buffer){0};
    return fitted ? (Buffer){fitted, released.size, released.size} : released;
}

void buffer_free(Buffer *buffer) {
    free(buffer->data);
    *buffer = (Buffer){0};
}

static bool is_short(Span name) {
    return name.length <= sizeof(uint64_t);
}

static NameSlot slot_for(Span name, uint64_t seed) {
    uint64_t key = 0;
    uint64_t hash = seed;
    for (size_t start = 0; start < name.length; start += sizeof key) {
        key = 0;
        for (size_t k = start; k < name.length && k < start + sizeof key; k++)
            key = key << 8 | (unsigned char)name.start[k];
        hash = (hash ^ key) * 0x9e3779b97f4a7c15u;
        hash = (hash ^ hash >> 32) * 0x9e3779b97f4a7c15u;
        hash ^= hash >> 32;
    }
    return (NameSlot){.key = key, .hash = (uint32_t)(hash >> 33) | (uint32_t)!is_short(name) << 31};
}

static bool stored_at(const Names *names, size_t offset, Span name) {
    const char *stored = names->text.data + offset;
    return name.length < names->text.size - offset && stored[name.length] == '\n' &&
           memcmp(stored, name.start, name.length) == 0;
}

Span names_get(const Names *names, int32_t index) {
    const size_t *ends = (const size_t *)names->ends.data;
    size_t start = index > 0 ? ends[index - 1] : 0;
    return (Span){names->text.data + start, ends[index] - start - 1};
}

int32_t names_find(const Names *names, Span name) {
    if (names->count == 0)
        return -1;
    NameSlot wanted = slot_for(name, names->seed);
    size_t mask = names->slot_count - 1;
    for (size_t k = wanted.hash & mask; names->slots[k].number; k = (k + 1) & mask) {
        NameSlot slot = names->slots[k];
        if (slot.hash == wanted.hash &&
            (is_short(name) ? slot.key == wanted.key : stored_at(names, (size_t)slot.key, name)))
            return slot.number - 1;
    }
    return -1;
}

void names_prefetch(const Names *names, Span name) {
    if (names->count > 0)
        PREFETCH(&names->slots[slot_for(name, names->seed).hash & (names->slot_count - 1)]);
}

static void place(NameSlot *slots, size_t slot_count, NameSlot slot) {
    size_t k = slot.hash & (slot_count - 1);
    while (slots[k].number)
        k = (k + 1) & (slot_count - 1);
    slots[k] = slot;
}

static bool double_slots(Names *names) {
    size_t slot_count = names->slot_count ? 2 * names->slot_count : 16;
    NameSlot *slots = calloc(slot_count, sizeof *slots);
    if (!slots)
        return false;
    pages_prefer_huge(slots, slot_count * sizeof *slots);
    for (size_t k = 0; k < names->slot_count; k++)
        if (names->slots[k].number)
            place(slots, slot_count, names->slots[k]);
    free(names->slots);
    names->slots = slots;
    names->slot_count = slot_count;
    return true;
}

bool names_add(Names *names, Span name) {
    if (2 * (size_t)names->count >= names->slot_count && !double_slots(names))
        return false;
    NameSlot slot = slot_for(name, names->seed);
    if (!is_short(name))
        slot.key = names->text.size;
    if (!buffer_append(&names->text, name.start, name.length) || !buffer_append(&names->text, "\n", 1) ||
        !buffer_append(&names->ends, &names->text.size, sizeof(size_t)))
        return false;
    slot.number = ++names->count;
    place(names->slots, names->slot_count, slot);
    return true;
}

void names_free(Names *names) {
    buffer_free(&names->text);
    buffer_free(&names->ends);
    free(names->slots);
    *names = (Names){0};
}

/* Steps over a sign, and says whether it was a minus. */
static bool skip_sign(const char **at, const char *end) {
    if (*at == end || (**at != '+' && **at != '-'))
        return false;
    return *(*at)++ == '-';
}

/* What follows the digits: nothing, or a letter and an integer. */
static bool parse_exponent(const char *at, const char *end, int *exponent) {
    *exponent = 0;
    if (at == end)
        return true;
    if (*at != 'e' && *at != 'E' && *at != 'd' && *at != 'D')
        return false;
    at++;
    bool negative = skip_sign(&at, end);
    if (at == end)
        return false;
    for (; at < end; at++) {
        if (!is_digit(*at))
            return false;
        if (*exponent < 100000)
            *exponent = 10 * *exponent + (*at - '0');
    }
    if (negative)
        *exponent = -*exponent;
    return true;
}

/* The double nearest to digits * 10^exponent. `digits` has room for the exponent's text. */
static double scale_digits(char *digits, int count, int exponent) {
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                    1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    while (count > 0 && digits[count - 1] == '0') {
        count--;
        exponent++;
    }
    if (count == 0)
        return 0;
    if (count <= 15 && abs(exponent) <= 22) { /* both operands are exact, so there is one rounding */
        int64_t integer = 0;
        for (int k = 0; k < count; k++)
            integer = 10 * integer + (digits[k] - '0');
        return exponent < 0 ? (double)integer / powers[-exponent] : (double)integer * powers[exponent];
    }
    snprintf(digits + count, 16, "e%d", exponent); /* no decimal point, which would depend on the locale */
    return strtod(digits, NULL);
}

bool parse_number(Span text, double *value) {
    if (text.length == 0 || text.length > LONGEST_NUMBER)
        return false;
    const char *at = text.start;
    const char *end = at + text.length;
    double sign = skip_sign(&at, end) ? -1 : 1;
    Span unsigned_text = {at, (size_t)(end - at)};

    char digits[LONGEST_NUMBER + 16]; /* without leading zeros */
    int count = 0;
    int decimals = 0;
    bool point = false;
    bool any_digit = false;
    for (; at < end; at++) {
        if (is_digit(*at)) {
            any_digit = true;
            decimals += point;
            if (count > 0 || *at != '0')
                digits[count++] = *at;
        } else if (*at == '.' && !point) {
            point = true;
        } else {
            break;
        }
    }
    if (!any_digit) {
        *value = sign * INFINITY;
        return span_is(unsigned_text, "INF") || span_is(unsigned_text, "INFINITY");
    }
    int exponent;
    if (!parse_exponent(at, end, &exponent))
        return false;
    *value = sign * scale_digits(digits, count, exponent - decimals) + 0.0; /* -0 becomes 0 */
    return true;
}
