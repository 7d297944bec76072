cmake_minimum_required(VERSION 3.26)
project(satenum LANGUAGES C)

option(SATENUM_WERROR "Treat warnings as errors" OFF)
option(SATENUM_SANITIZE "Build with AddressSanitizer, UBSan and assertions" OFF)
option(SATENUM_TESTS "Build the native test program" OFF)
option(SATENUM_MODULE "Build the Python module, which needs Python's headers" ON)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
include_directories(native)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion)
# Vectors are passed by value only to inline functions, so their calling convention is moot.
add_compile_options(-Wno-psabi)
if(SATENUM_WERROR)
  add_compile_options(-Werror)
endif()
if(MINGW)
  add_link_options(-static)  # so that no library of the compiler's has to be shipped
endif()
if(SATENUM_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -g -UNDEBUG)
  add_link_options(-fsanitize=address,undefined)
endif()

file(GLOB lazy_sources CONFIGURE_DEPENDS native/lazy/*.c)
add_library(core STATIC
  native/common.c
  native/signature.c
  native/kernels/kernels.c
  native/canon/chain.c
  native/canon/cosets.c
  native/canon/lex_leader.c
  native/canon/tie_walk.c
  native/count/elimination.c
  native/count/narrow_order.c
  native/count/polygons.c
  native/count/stages.c
  native/cpsat/question.c
  native/cpsat/simplify.c
  native/graph/partition.c
  ${lazy_sources}
  native/orbits/block_orbits.c
  native/orbits/least_images.c
  native/orbits/orbit_design.c
  native/orbits/subgroups.c
  native/sat/propagator.c
  native/search/cover/triple_seeds.c
  native/search/laws/domains.c
  native/search/laws/law_search.c
  native/search/laws/laws.c
  native/search/laws/ties.c
  native/search/model/completion.c
  native/search/model/cover.c
  native/search/model/learning.c
  native/search/model/load.c
  native/search/model/model_search.c
  native/search/model/numbers.c
  native/search/model/propagate.c
  native/search/search.c
  native/search/survey.c
  native/search/tally.c)
target_link_libraries(core PUBLIC m)

# These are compiled once for each instruction set and word count: see native/variant.h.
set(hot_sources
  native/kernels/table.c
  native/canon/listed_group.c
  native/canon/row_orders.c
  native/canon/rows_and_columns.c
  native/count/fronts.c
  native/count/layers.c
  native/count/plane_sweep.c
  native/count/sweep.c
  native/search/designs/design_refine.c
  native/search/designs/design_system.c
  native/search/designs/designs.c
  native/search/designs/incidence.c
  native/search/plane/plane.c
  native/search/plane/plane_graphs.c
  native/search/plane/small_trees.c
  native/search/plane/tree_count.c
  native/search/plane/triangulations.c)

set(one_word_sources
  native/canon/axes.c
  native/canon/column_values.c
  native/canon/generated_group.c
  native/canon/point_group.c
  native/canon/relabelling.c
  native/canon/subsets.c
  native/canon/tables.c
  native/canon/vertex_orders.c
  native/count/kirchhoff.c
  native/graph/automorphisms.c
  native/graph/canonical_order.c
  native/graph/matrix_forms.c
  native/graph/small_graph.c
  native/graph/vertex_classes.c
  native/search/augmentation/circuit.c
  native/search/augmentation/forests.c
  native/search/augmentation/by_indices.c
  native/search/augmentation/by_vertices.c
  native/search/augmentation/regular_graphs.c
  native/search/augmentation/subarrays.c
  native/search/augmentation/structure.c
  native/search/cover/cover_search.c
  native/search/cover/seeds.c
  native/search/designs/copies.c
  native/search/designs/resolutions.c
  native/search/relations/acyclic.c
  native/search/relations/closures.c
  native/search/relations/given_relations.c
  native/search/plane/large_trees.c
  native/search/relations/relation_facts.c
  native/search/relations/row_major.c
  native/search/relations/source_test.c
  native/search/relations/unfixed_subsets.c
  native/search/simplices.c)

function(add_variants instruction_set)
  foreach(words 1 2 0)
    set(name ${instruction_set}_${words})
    add_library(${name} OBJECT ${hot_sources})
    target_compile_definitions(${name} PRIVATE VARIANT_NAME=${name} FIXED_WORDS=${words})
    target_compile_options(${name} PRIVATE ${ARGN})
    target_sources(core PRIVATE $<TARGET_OBJECTS:${name}>)
  endforeach()
  target_sources(${instruction_set}_1 PRIVATE ${one_word_sources})
  target_sources(${instruction_set}_0 PRIVATE native/count/relabel.c native/count/sums.c)
endfunction()

add_variants(portable)

# The compiler is asked, since the machine that builds need not be the one that runs. A universal
# build for macOS fails this check, and so is portable alone.
include(CheckCSourceCompiles)
check_c_source_compiles("
  #ifndef __x86_64__
  #error
  #endif
  int main(void) { return __builtin_cpu_supports(\"avx2\"); }" SATENUM_TARGET_IS_X86_64)
if(SATENUM_TARGET_IS_X86_64)
  if(MINGW AND CMAKE_C_COMPILER_ID STREQUAL GNU)
    # On Windows, GCC does not align the stack for the vectors that it keeps there.
    set(unaligned -Wa,-muse-unaligned-vector-move)
  endif()
  add_variants(avx2 -mavx2 -mbmi -mbmi2 -mpopcnt ${unaligned})
  target_compile_definitions(core PRIVATE SATENUM_HAVE_AVX2)
endif()

if(SATENUM_MODULE)
  if(SKBUILD OR NOT CMAKE_CROSSCOMPILING)
    set(interpreter Interpreter)
  endif()
  find_package(Python REQUIRED COMPONENTS ${interpreter} Development.SABIModule)
  python_add_library(_native MODULE USE_SABI 3.11 WITH_SOABI
    native/binding/arguments.c
    native/binding/canon_type.c
    native/binding/graph_lines.c
    native/binding/join_lines.c
    native/binding/model_search_type.c
    native/binding/module.c
    native/binding/propagator_type.c
    native/binding/search_type.c
    native/binding/vector_type.c)
  target_link_libraries(_native PRIVATE core)
  if(CMAKE_SYSTEM_NAME STREQUAL Linux)
    target_compile_options(_native PRIVATE -fno-plt)  # The stable ABI makes many small calls.
  endif()
  install(TARGETS _native DESTINATION satenum)
endif()

if(SATENUM_TESTS)
  add_executable(native_tests tests/native/test_native.c)
  target_link_libraries(native_tests PRIVATE core)
  target_link_options(native_tests PRIVATE -Wl,--wrap=calloc,--wrap=realloc)
endif()
