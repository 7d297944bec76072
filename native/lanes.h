/* Sixteen small bitsets side by side, for the compiler to put in whatever vector registers exist.
 */
#ifndef SATENUM_LANES_H
#define SATENUM_LANES_H

#include "bits.h"

enum { LANES = 16 };

/* Values stay below 2^15. A comparison gives all ones in the lanes where it holds. */
typedef int16_t lanes __attribute__((vector_size(2 * LANES), aligned(2)));

static const lanes LANE_NUMBERS = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
static const lanes LANE_BITS = {1,   2,   4,    8,    16,   32,   64,    128,
                                256, 512, 1024, 2048, 4096, 8192, 16384, INT16_MIN};
static const lanes EARLIER_LANES = {0,   1,   3,    7,    15,   31,   63,    127,
                                    255, 511, 1023, 2047, 4095, 8191, 16383, 32767};

static inline lanes every_lane(unsigned value) { return (lanes){0} + (int16_t)value; }

/* A bit for each lane of a comparison. */
static inline unsigned lane_mask(lanes holds) {
#ifdef __AVX2__
    __m128i low = _mm256_castsi256_si128((__m256i)holds);
    __m128i high = _mm256_extracti128_si256((__m256i)holds, 1);
    return (unsigned)_mm_movemask_epi8(_mm_packs_epi16(low, high));
#else
    holds &= LANE_BITS;
    word parts[4];
    memcpy(parts, &holds, sizeof parts);
    word all = parts[0] | parts[1] | parts[2] | parts[3];
    all |= all >> 32;
    return (uint16_t)(all | all >> 16);
#endif
}

/* Two bits for each lane, which may be quicker to get. The first lane that holds has the lowest. */
static inline unsigned byte_mask(lanes holds) {
#ifdef __AVX2__
    return (unsigned)_mm256_movemask_epi8((__m256i)holds);
#else
    unsigned mask = lane_mask(holds);
    return mask | mask << LANES;
#endif
}

/* The number of elements in each lane. */
static inline lanes lane_sizes(lanes sets) {
#ifdef __AVX2__
    const __m256i sizes = _mm256_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4, 0, 1, 1,
                                           2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4);
    __m256i low = _mm256_shuffle_epi8(sizes, (__m256i)(sets & 0x0f0f));
    __m256i high = _mm256_shuffle_epi8(sizes, (__m256i)(sets >> 4 & 0x0f0f));
    return (lanes)_mm256_maddubs_epi16(_mm256_add_epi8(low, high), _mm256_set1_epi8(1));
#else
    typedef uint16_t unsigned_lanes __attribute__((vector_size(2 * LANES)));
    unsigned_lanes sums = (unsigned_lanes)sets;
    sums = (sums & 0x5555) + (sums >> 1 & 0x5555);
    sums = (sums & 0x3333) + (sums >> 2 & 0x3333);
    sums = (sums + (sums >> 4)) & 0x0f0f;
    return (lanes)((sums + (sums >> 8)) & 0x1f);
#endif
}

/* Eight values, each in two neighbouring lanes. */
static inline lanes lanes_doubled(const uint16_t *values) {
    uint16_t __attribute__((vector_size(LANES))) narrow;
    typedef uint32_t wide __attribute__((vector_size(2 * LANES)));
    memcpy(&narrow, values, sizeof narrow);
    wide pairs = __builtin_convertvector(narrow, wide);
    return (lanes)(pairs | pairs << 16);
}

/* Writes the lanes where a comparison holds, and returns their number. It may write all. */
static inline int lanes_keep(uint16_t *to, lanes values, lanes holds) {
    int count = 0;
#ifdef __AVX2__
    /* For each subset of four lanes, the bytes that hold them. `pext` would need no table, but
     * AMD's processors before Zen 3 take a hundred times as long over it. */
    static const uint8_t BYTES[16][8] = {{0},
                                         {0, 1},
                                         {2, 3},
                                         {0, 1, 2, 3},
                                         {4, 5},
                                         {0, 1, 4, 5},
                                         {2, 3, 4, 5},
                                         {0, 1, 2, 3, 4, 5},
                                         {6, 7},
                                         {0, 1, 6, 7},
                                         {2, 3, 6, 7},
                                         {0, 1, 2, 3, 6, 7},
                                         {4, 5, 6, 7},
                                         {0, 1, 4, 5, 6, 7},
                                         {2, 3, 4, 5, 6, 7},
                                         {0, 1, 2, 3, 4, 5, 6, 7}};
    unsigned mask = lane_mask(holds);
    for (int i = 0; i < LANES / 4; i++, mask >>= 4) {
        __m128i four = _mm_cvtsi64_si128(((__m256i)values)[i]);
        __m128i order = _mm_loadl_epi64((const __m128i *)BYTES[mask & 15]);
        _mm_storel_epi64((__m128i *)(to + count), _mm_shuffle_epi8(four, order));
        count += popcount(mask & 15);
    }
#else
    for (int i = 0; i < LANES; count -= holds[i++])
        to[count] = (uint16_t)values[i];
#endif
    return count;
}

#endif
