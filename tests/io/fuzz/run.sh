#!/bin/sh
# Fuzzes the compiled MPS parser under AddressSanitizer and UndefinedBehaviorSanitizer.
# Usage: tests/io/fuzz/run.sh [SECONDS]. Needs clang with libFuzzer (Debian: clang, libclang-rt-dev).
# The corpus and any failing input land in build/fuzz; put a reduced failing input in tests/io/fuzz/cases.
set -eu
cd "$(dirname "$0")/../../.."
out=build/fuzz
mkdir -p $out/corpus
"${CLANG:-clang}" -g -O1 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
    -Isparselp/io/native sparselp/io/native/*.c tests/io/fuzz/fuzz_mps.c -o $out/fuzz_mps
exec $out/fuzz_mps -max_total_time="${1:-600}" -max_len=2048 -timeout=10 -print_final_stats=1 \
    -artifact_prefix=$out/ $out/corpus tests/io/fuzz/cases
