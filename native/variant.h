/* The hot files are written once and compiled once for each instruction set and word count.
 *
 * The build defines VARIANT_NAME, which keeps the copies' symbols apart, and FIXED_WORDS, the
 * length of a bitset where it is a constant (0 where it is not). */
#ifndef SATENUM_VARIANT_H
#define SATENUM_VARIANT_H

#define VARIANT_JOIN(name, variant) name##_##variant
#define VARIANT_EXPAND(name, variant) VARIANT_JOIN(name, variant)
#define VARIANT(name) VARIANT_EXPAND(name, VARIANT_NAME)

/* The bitset length of a structure that has a `words` member. */
#define WORDS(owner) (FIXED_WORDS ? FIXED_WORDS : ((void)(owner), (owner)->words))

static inline int words_for(int bits) { return bits > 64 ? (bits + 63) / 64 : 1; }
static inline int fits_variant(int bits) { return !FIXED_WORDS || words_for(bits) == FIXED_WORDS; }

#endif
