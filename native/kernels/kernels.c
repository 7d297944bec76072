#include "kernels/kernels.h"

#include <string.h>

enum { WIDTHS = 3 };

extern const kernel kernels_portable_1[], kernels_portable_2[], kernels_portable_0[];
static const kernel *const portable_variants[WIDTHS] = {kernels_portable_1, kernels_portable_2,
                                                        kernels_portable_0};
#ifdef SATENUM_HAVE_AVX2
extern const kernel kernels_avx2_1[], kernels_avx2_2[], kernels_avx2_0[];
static const kernel *const avx2_variants[WIDTHS] = {kernels_avx2_1, kernels_avx2_2, kernels_avx2_0};
#endif

static const kernel *const *variants(bool portable) {
#ifdef SATENUM_HAVE_AVX2
    if (!portable && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
        __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt"))
        return avx2_variants;
#endif
    (void)portable;
    return portable_variants;
}

const char *instruction_set(bool portable) {
    return variants(portable) == portable_variants ? "portable" : "avx2";
}

static const kernel *named(const kernel *table, const char *name) {
    while (table->name && strcmp(table->name, name))
        table++;
    return table;
}

status search_open(search *s, const char *name, arguments *input, canon *symmetry, bool portable) {
    *s = (search){.symmetry = symmetry};
    status result = OTHER_WIDTH;
    for (int i = 0; i < WIDTHS && result == OTHER_WIDTH; i++) {
        const kernel *found = named(variants(portable)[i], name);
        result = found->make_search ? found->make_search(s, input) : BAD_INPUT;
    }
    return result == OK ? search_start(s) : result;
}

status canon_open(canon *c, const char *name, arguments *input, bool portable) {
    *c = (canon){0};
    status result = OTHER_WIDTH;
    for (int i = 0; i < WIDTHS && result == OTHER_WIDTH; i++) {
        const kernel *found = named(variants(portable)[i], name);
        result = found->make_canon ? found->make_canon(c, input) : BAD_INPUT;
    }
    return result;
}

status compute(const char *name, arguments *input, int_list *out, watch *timer, bool portable) {
    pool scratch = {0};
    *out = (int_list){0};
    status result = OTHER_WIDTH;
    for (int i = 0; i < WIDTHS && result == OTHER_WIDTH; i++) {
        const kernel *found = named(variants(portable)[i], name);
        result = found->compute ? found->compute(input, out, &scratch, timer) : OTHER_WIDTH;
    }
    pool_free(&scratch);
    return out->failed ? NO_MEMORY : result == OTHER_WIDTH ? BAD_INPUT : result;
}
