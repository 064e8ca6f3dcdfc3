#include "links/doa_setup.h"

#include <math.h>

#include "io/table_file.h"

static const choice shape_choices[] = {{"linear", ARRAY_LINEAR}, {"circular", ARRAY_CIRCULAR}, {0}};

const choice estimator_choices[] = {
    {"nda", SOFTBIT_DOA_NON_DATA_AIDED},
    {"ca", SOFTBIT_DOA_CODE_AIDED},
    {"da", SOFTBIT_DOA_DATA_AIDED},
    {0},
};

const array_settings array_defaults = {.spacing = 0.5, .wavelength = 1};

const option array_options[] = {
    OPTION(array_settings, path, "positions", "FILE", "x, or x and y, of each antenna"),
    COLUMNS_OPTION,
    OPTION(array_settings, shape, "array", "SHAPE",
           "in place of --positions, a line along x or a circle", .choices = shape_choices),
    OPTION(array_settings, spacing, "spacing", "D", "between that shape's neighbouring antennas",
           .max = 1e9),
    OPTION(array_settings, wavelength, "wavelength", "L",
           "in the unit of the positions or the spacing", .min = 1e-9, .max = 1e9),
    {0},
};

static uint32_t read_array(array_settings *array, const invocation *call) {
    if (option_given(call, "array") || option_given(call, "spacing"))
        fail("--positions: it gives the array, so expected neither --array nor --spacing with it");
    softbit_cf32 read[SOFTBIT_ARRAY_MAX_ANTENNAS];
    const size_t antennas = read_positions(read, SOFTBIT_ARRAY_MAX_ANTENNAS, array->path);
    /* A lone row is read as the x of each antenna, so "0 0" arrives as two. */
    if (antennas == 2 && read[0].re == read[1].re && read[0].im == 0 && read[1].im == 0)
        fail("%s: found one antenna, or two that are coincident; expected at least two places",
             array->path);
    for (size_t i = 0; i < antennas; i++)
        array->positions[i] = (softbit_position){(float)(read[i].re / array->wavelength),
                                                 (float)(read[i].im / array->wavelength)};
    return (uint32_t)antennas;
}

static softbit_status shape_array(array_settings *array, uint32_t antennas) {
    const double spacing = array->spacing / array->wavelength;
    if (array->shape == ARRAY_LINEAR || antennas == 1)
        return softbit_array_linear(array->positions, antennas, (float)spacing);
    return softbit_array_circular(array->positions, antennas,
                                  (float)(spacing / 2 / sin(180 * DEGREE / antennas)));
}

static void require_array_status(softbit_status status, const char *subject) {
    if (status == SOFTBIT_ERR_ANTENNA_POSITION)
        fail("%s: %s: expected at most %d wavelengths from the origin (see --wavelength)", subject,
             softbit_status_message(status), SOFTBIT_ARRAY_MAX_WAVELENGTHS);
    if (status == SOFTBIT_ERR_COINCIDENT_ANTENNAS)
        fail("%s: coincident antennas: two are in the same place", subject);
    require_ok(status, subject);
}

void require_usable_array(const softbit_position *positions, uint32_t antennas,
                          const char *subject) {
    const softbit_doa_receiver_config trial = {.size = sizeof trial,
                                               .modulation = SOFTBIT_QPSK,
                                               .antennas = antennas,
                                               .max_snapshots = 1,
                                               .positions = positions};
    size_t bytes;
    require_array_status(softbit_doa_receiver_size(&bytes, &trial), subject);
}

uint32_t array_lay_out(array_settings *array, const invocation *call, uint32_t antennas) {
    const char *subject = array->path ? array->path : antennas == 1 ? "--antennas" : "--spacing";
    if (array->path)
        antennas = read_array(array, call);
    else
        require_array_status(shape_array(array, antennas), subject);
    require_usable_array(array->positions, antennas, subject);
    return antennas;
}

void require_frame_code(softbit_turbo_code *code, pool *buffers,
                        const softbit_doa_receiver_config *link, double rate, uint64_t seed) {
    if (rate < 0.33 || rate > 0.95)
        fail("--rate: found %g, expected 1/3 to 0.95", rate);
    const size_t slots = (size_t)link->max_snapshots * link->modulation;
    const softbit_status status = doa_frame_code(code, buffers, slots, rate, seed);
    if (status == SOFTBIT_ERR_FRAME_SIZE)
        fail("--snapshots: found %zu bits in the frame, expected room for more than the tails",
             slots);
    require_ok(status, "--rate");
}

void require_in_sight(const array_settings *array, double degrees) {
    if (!array->path && array->shape == ARRAY_LINEAR && fabs(degrees) > 90)
        fail("--angle: found %g, expected -90 to 90, since a line cannot tell front from back",
             degrees);
}
