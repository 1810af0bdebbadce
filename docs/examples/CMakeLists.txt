# cmake -S . -B build -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build
cmake_minimum_required(VERSION 3.13)
project(examples C)
find_package(hybridpc 0.1 REQUIRED)

add_executable(solve solve.c)
target_link_libraries(solve hybridpc::hybridpc)

add_executable(record record.c)
target_link_libraries(record hybridpc::io)

include(CheckLanguage)
check_language(Fortran)
if(CMAKE_Fortran_COMPILER)
  enable_language(Fortran)
  add_executable(solve_fortran solve.f90 ${hybridpc_FORTRAN_SOURCES})
  target_link_libraries(solve_fortran hybridpc::io)
endif()
