/* Pieces of text, growing buffers, tables of names and decimal numbers. */
#ifndef SPARSELP_IO_TEXT_H
#define SPARSELP_IO_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifdef __GNUC__
#define PREFETCH(address) __builtin_prefetch(address)
#else
#define PREFETCH(address) ((void)(address))
#endif

/* Text that someone else owns, with no terminator. */
typedef struct {
    const char *start;
    size_t length;
} Span;

static inline Span span_of(const char *text) {
    return (Span){text, strlen(text)};
}

static inline bool span_equal(Span a, Span b) {
    return a.length == b.length && (a.length == 0 || memcmp(a.start, b.start, a.length) == 0);
}

/* Is `text` the upper-case `keyword`, in any case? */
bool span_is(Span text, const char *keyword);

/* Bytes that grow by doubling. All zeros is an empty buffer. */
typedef struct {
    char *data;
    size_t size;
    size_t capacity;
} Buffer;

bool buffer_grow(Buffer *buffer, size_t extra);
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

/* A decimal with an optional E or D exponent, correctly rounded in any locale, or a word for infinity. */
bool parse_number(Span text, double *value);

#endif
