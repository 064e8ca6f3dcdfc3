#include "io/numbers/transposer.h"

#include <string.h>

#include "base/common.h"
#include "base/error.h"

enum { TILE_BYTES = 4 << 20, PAGE_BYTES = 4096 };

/* A row is all that has one index on the first axis. A tile is several rows, or a part of one. */
struct transposer {
    input *file;
    npy_header array;
    size_t value_bytes;
    uint64_t row_values;
    uint64_t row, column; /* where the next tile starts */
    size_t start, end;    /* the unread bytes of the tile */
    uint64_t page_offset; /* short runs that lie close together share one read */
    size_t page_bytes;
    uint8_t page[PAGE_BYTES], tile[];
};

transposer *transposer_open(input *from, const npy_header *array) {
    const size_t value_bytes = (size_t)array->type.bytes << array->type.complex;
    const uint64_t bytes = array->values * value_bytes;
    transposer *self = allocate(1, sizeof *self + (bytes < TILE_BYTES ? bytes : TILE_BYTES));
    self->file = from;
    self->array = *array;
    self->value_bytes = value_bytes;
    self->row_values = array->values / array->shape[0];
    return self;
}

/* The place in the file, in values, of this column of row 0. */
static uint64_t place_of_column(const npy_header *array, uint64_t column) {
    uint64_t place = 0;
    for (size_t axis = array->axes - 1; axis > 0; axis--) {
        place = place * array->shape[axis] + column % array->shape[axis];
        column /= array->shape[axis];
    }
    return place * array->shape[0];
}

/* `count` is at most a page. */
static const uint8_t *bytes_at(transposer *self, uint64_t offset, size_t count) {
    if (offset < self->page_offset || offset + count > self->page_offset + self->page_bytes) {
        self->page_offset = offset;
        self->page_bytes = input_read_ahead(self->file, self->page, PAGE_BYTES, offset);
        if (self->page_bytes < count)
            fail("%s: truncated while it was being read", self->file->name);
    }
    return self->page + (offset - self->page_offset);
}

static void load_tile(transposer *self) {
    const size_t size = self->value_bytes, room = TILE_BYTES / size;
    const size_t columns = (size_t)min_u64(self->row_values - self->column, room);
    const size_t most_rows = columns < self->row_values ? 1 : room / columns;
    const size_t rows =
        (size_t)min_u64(self->array.shape[0] - self->row, min_size(most_rows, PAGE_BYTES / size));
    for (size_t column = 0; column < columns; column++) {
        const uint64_t place = place_of_column(&self->array, self->column + column) + self->row;
        const uint8_t *run = bytes_at(self, place * size, rows * size);
        for (size_t row = 0; row < rows; row++)
            memcpy(self->tile + (row * columns + column) * size, run + row * size, size);
    }
    self->column = (self->column + columns) % self->row_values;
    self->row += self->column == 0 ? rows : 0;
    self->start = 0;
    self->end = rows * columns * size;
}

void transposer_read(transposer *self, void *bytes, size_t count) {
    for (size_t done = 0; done < count;) {
        if (self->start == self->end)
            load_tile(self);
        const size_t part = min_size(count - done, self->end - self->start);
        memcpy((uint8_t *)bytes + done, self->tile + self->start, part);
        self->start += part;
        done += part;
    }
}
