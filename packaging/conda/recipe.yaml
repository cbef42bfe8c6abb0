# rattler-build build --recipe packaging/conda --channel conda-forge --output-dir DIR
# The package is one file of machine code, and needs no .NET. Building it needs NuGet.
package:
  name: bwtbin
  version: 0.8.0

source:
  path: ../..

build:
  number: 0
  skip: not linux
  script:
    env:
      DOTNET_CLI_TELEMETRY_OPTOUT: "1"
      DOTNET_SYSTEM_GLOBALIZATION_INVARIANT: "1"
    content:
      - >-
        dotnet publish src/Cli -p:PublishProfile=Native -o published --disable-build-servers
        -p:CppCompilerAndLinker="$CC" -p:ObjCopyName="$OBJCOPY"
      - install -D published/bwtbin "$PREFIX/bin/bwtbin"
      - mkdir -p "$PREFIX"/share/{bash-completion/completions,fish/vendor_completions.d}
      - published/bwtbin completion bash > "$PREFIX/share/bash-completion/completions/bwtbin"
      - published/bwtbin completion fish > "$PREFIX/share/fish/vendor_completions.d/bwtbin.fish"

requirements:
  build:
    - dotnet-sdk 10.*
    - ${{ compiler('c') }}
    - ${{ stdlib('c') }}
  run:
    # .NET opens libssl by name when it is first needed, so no linker sees that.
    - openssl >=3
    # AVX2, BMI2 and POPCNT.
    - if: x86_64
      then: _x86_64-microarch-level >=3
  run_exports:
    - ${{ pin_subpackage('bwtbin', upper_bound='x') }}

tests:
  - script:
      - bwtbin example
      - test -s example/R1.fq

about:
  summary: Turns the reads of a metagenome into graded genomes, with no reference
  license: MIT
  license_file:
    - LICENSE
    - THIRD-PARTY-NOTICES.md
