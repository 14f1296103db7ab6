cmake_minimum_required(VERSION 3.18)
project(two_streams LANGUAGES C)

find_package(eddywalk REQUIRED)
add_executable(two_streams two_streams.c)
target_link_libraries(two_streams PRIVATE eddywalk::eddywalk m)
