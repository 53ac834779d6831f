#!/bin/sh
# Fuzzes a compiled parser under AddressSanitizer and UndefinedBehaviorSanitizer.
# Usage: tests/io/fuzz/run.sh mps|lp [SECONDS]. Needs clang with libFuzzer (Debian: clang, libclang-rt-dev).
# The corpus and any failing input land in build/fuzz. Put a reduced failing input among the starting ones, in
# mps-cases or lp-cases: the test suite reads seeded mutations of those.
set -eu
cd "$(dirname "$0")/../../.."
format=${1:?give the format, mps or lp}
out=build/fuzz/$format
mkdir -p "$out/corpus"
"${CLANG:-clang}" -g -O1 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
    -I. -Isparselp/io/native sparselp/io/native/*.c sparselp/platform/native/pages.c \
    "tests/io/fuzz/fuzz_$format.c" -o "$out/fuzz"
exec "$out/fuzz" -max_total_time="${2:-600}" -max_len=2048 -timeout=10 -print_final_stats=1 \
    -artifact_prefix="$out/" "$out/corpus" "tests/io/fuzz/$format-cases"
