cmake_minimum_required(VERSION 3.16)
project(firmware LANGUAGES C)

add_subdirectory(../.. softbit)
add_executable(firmware main.c)
target_link_libraries(firmware PRIVATE softbit::softbit)
