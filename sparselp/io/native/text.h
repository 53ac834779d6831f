/* Pieces of text, growing buffers, tables of names and decimal numbers. */
#ifndef SPARSELP_IO_TEXT_H
#define SPARSELP_IO_TEXT_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifdef __GNUC__
#define PREFETCH(address) __builtin_prefetch(address)
#else
#define PREFETCH(address) ((void)(address))
#endif

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Space, tab, vertical tab, form feed, and the Ctrl-Z that ends a DOS file. */
static inline bool is_blank(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r') || c == 0x1A;
}

static inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

/* Text that someone else owns, with no terminator. */
typedef struct {
    const char *start;
    size_t length;
} Span;

#define NO_TEXT ((Span){"", 0})

static inline Span span_of(const char *text) {
    return (Span){text, strlen(text)};
}

static inline bool span_equal(Span a, Span b) {
    return a.length == b.length && (a.length == 0 || memcmp(a.start, b.start, a.length) == 0);
}

/* Is `text` the upper-case `keyword`, in any case? */
bool span_is(Span text, const char *keyword);

enum { QUOTE_SIZE = 128 }; /* messages shorten longer names */

void span_quote(char out[QUOTE_SIZE], Span text);

/* The cases of one kind of warning. */
typedef struct {
    int64_t count;
    char first[QUOTE_SIZE];
} Remark;

static inline void remark(Remark *kind, Span name) {
    if (kind->count++ == 0)
        span_quote(kind->first, name);
}

/* Bytes that grow by doubling. All zeros is an empty buffer. */
typedef struct {
    char *data;
    size_t size;
    size_t capacity;
} Buffer;

bool buffer_grow(Buffer *buffer, size_t extra);
Buffer buffer_release(Buffer *buffer); /* its bytes, without the spare room; it is left empty */
void buffer_free(Buffer *buffer);

/* False when memory runs out. */
static inline bool buffer_append(Buffer *buffer, const void *bytes, size_t size) {
    if (size == 0)
        return true;
    if (size > buffer->capacity - buffer->size && !buffer_grow(buffer, size))
        return false;
    memcpy(buffer->data + buffer->size, bytes, size);
    buffer->size += size;
    return true;
}

static inline Span buffer_span(const Buffer *buffer) {
    return (Span){buffer->data, buffer->size};
}

/* A name of up to 8 bytes lies in its slot, so that finding it in a large table costs one cache miss. */
typedef struct {
    uint64_t key;   /* the bytes of a short name, or the offset of a long one in `text` */
    uint32_t hash;  /* the top bit is set for a long name */
    int32_t number; /* the name's index plus one; 0 marks an empty slot */
} NameSlot;

/* Names without NUL bytes, numbered in order of arrival, in an open-addressed hash table. */
typedef struct {
    Buffer text; /* every name, followed by a line feed */
    Buffer ends; /* size_t: the offset after each line feed */
    NameSlot *slots;
    size_t slot_count; /* a power of two, at least twice `count` */
    int32_t count;
    uint64_t seed; /* random, so that no file can be built to collide */
} Names;

int32_t names_find(const Names *names, Span name); /* -1 if absent */
bool names_add(Names *names, Span name);           /* the name must be absent */
void names_prefetch(const Names *names, Span name);
Span names_get(const Names *names, int32_t index);
void names_free(Names *names);

enum { LONGEST_NUMBER = 1100 }; /* room for any double written out in full */

/* A decimal with an optional E or D exponent, correctly rounded in any locale, or a word for infinity. */
bool parse_number(Span text, double *value);

#define TOO_MANY_ENTRIES "the model has more than 2^31 - 1 entries, counting its rows, columns and nonzeros"

/* A limit of 1e30 or more is no limit. */
static inline double as_limit(double value) {
    return fabs(value) >= 1e30 ? copysign(INFINITY, value) : value;
}

#endif
