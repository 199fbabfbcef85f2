cmake_minimum_required(VERSION 3.20...3.31)
project(sat2clique_kernel LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined or thread")
set(SANITIZE_LEVEL 1 CACHE STRING "Their optimisation level: 0 builds sooner, and runs slower")

find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

if(SANITIZE)
  add_compile_options(-fsanitize=${SANITIZE} -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_compile_definitions(CHECK_INVARIANTS)
  add_compile_options(-O${SANITIZE_LEVEL} -g1)
  add_link_options(-fsanitize=${SANITIZE})
  set(KEEP_SYMBOLS NOSTRIP)
endif()

set(warnings -Wall -Wextra -Wno-sign-compare -Wno-psabi)
file(GLOB bindings CONFIGURE_DEPENDS binding/*.cpp)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(REMOVE_ITEM sources ${bindings})

nanobind_add_module(_native NOMINSIZE ${KEEP_SYMBOLS} ${bindings})
get_target_property(nanobind_core _native LINK_LIBRARIES)
list(FILTER nanobind_core INCLUDE REGEX ^nanobind)
target_compile_options(_native PRIVATE ${warnings})
target_link_libraries(_native PRIVATE loops)

# The binding and nanobind hold no hot loop, so each is one lightly optimised file. Every file of
# the binding defines an `area`, which gets a name of its own. They come first, as they take long.
set_target_properties(_native ${nanobind_core} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
set_target_properties(_native PROPERTIES UNITY_BUILD_UNIQUE_ID area)
set_target_properties(${nanobind_core} PROPERTIES CXX_STANDARD 17)
if(NOT SANITIZE)
  target_compile_options(_native PRIVATE -O1)
  target_compile_options(${nanobind_core} PRIVATE -O1)
endif()

add_library(loops OBJECT ${sources})
set_target_properties(loops PROPERTIES
  POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON
  UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
target_include_directories(loops PUBLIC .)
target_compile_options(loops PRIVATE ${warnings} -fno-stack-protector -ffunction-sections)
if(NOT SANITIZE)
  target_compile_options(loops PRIVATE -O2)
endif()
target_link_libraries(loops PUBLIC Threads::Threads)
target_precompile_headers(loops PRIVATE
  <algorithm> <atomic> <chrono> <cmath> <condition_variable> <functional> <memory> <mutex>
  <numeric> <optional> <span> <string> <thread> <vector>)

# Most of a small file's time goes to templates that its neighbours need too, so a group is compiled
# as one file. Its members must not share a local name. A file in no group is compiled alone,
# which suits a search's inner loop: in a group, less of it is inlined.
function(compile_together group)
  set_source_files_properties(${ARGN} PROPERTIES UNITY_GROUP ${group})
endfunction()
compile_together(core core/control.cpp core/graph.cpp core/literals.cpp
  text/graph_scanner.cpp text/writing.cpp)
compile_together(clique
  clique/form.cpp clique/lists.cpp clique/neighborhoods.cpp clique/recover.cpp)
file(GLOB checker CONFIGURE_DEPENDS checker/*.cpp)
compile_together(checker ${checker})
file(GLOB cdcl CONFIGURE_DEPENDS sat/cdcl/*.cpp)
compile_together(cdcl ${cdcl})
file(GLOB passes CONFIGURE_DEPENDS sat/passes/*.cpp)
compile_together(passes ${passes}
  sat/store/hints.cpp sat/store/invariants.cpp sat/store/store.cpp)
compile_together(certificates
  sat/structure/counting.cpp sat/structure/exclusions.cpp sat/structure/parity.cpp)
file(GLOB proof CONFIGURE_DEPENDS sat/proof/*.cpp)
compile_together(proof ${proof})
file(GLOB steps CONFIGURE_DEPENDS sat/*.cpp)
compile_together(steps ${steps} sat/searches/splitter.cpp sat/searches/tabu.cpp)

install(TARGETS _native LIBRARY DESTINATION sat2clique/_kernel)
