/* Sixteen small bitsets side by side, for the compiler to put in whatever vector registers exist.
 */
#ifndef SATENUM_LANES_H
#define SATENUM_LANES_H

#include "bits.h"

enum { LANES = 16 };

/* Values stay below 2^15. A comparison gives all ones in the lanes where it holds. */
typedef int16_t lanes __attribute__((vector_size(2 * LANES), aligned(2)));

static inline lanes every_lane(unsigned value) { return (lanes){0} + (int16_t)value; }

/* A bit for each lane of a comparison. */
static inline unsigned lane_mask(lanes holds) {
#ifdef __AVX2__
    return _pext_u32((unsigned)_mm256_movemask_epi8((__m256i)holds), 0x55555555);
#else
    holds &=
        (lanes){1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, INT16_MIN};
    word parts[4];
    memcpy(parts, &holds, sizeof parts);
    word all = parts[0] | parts[1] | parts[2] | parts[3];
    all |= all >> 32;
    return (uint16_t)(all | all >> 16);
#endif
}

#endif
