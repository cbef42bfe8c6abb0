# The oldest C library that the program can be linked against. Rocky Linux 8 has it.
c_stdlib: [sysroot]
c_stdlib_version: ["2.28"]
c_compiler: [gcc]
