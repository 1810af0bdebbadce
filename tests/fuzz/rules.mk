# `make fuzz` runs libFuzzer on each tests/fuzz/fuzz_NAME.c in turn, from tests/fuzz/seeds/NAME and
# the corpus of earlier runs. `make fuzz-NAME` runs one. A finding is left in $(BUILD)/fuzz.
FUZZ_SECONDS ?= 30
FUZZ_CC ?= clang
FUZZ_NAMES := $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard tests/fuzz/fuzz_*.c))
FUZZ_SUPPORT := $(filter-out tests/fuzz/fuzz_%,$(wildcard tests/fuzz/*.c))
FUZZ_CFLAGS = -O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all \
	-DFUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION -Wno-unknown-pragmas
# A large allocation fails instead of ending the run, which exercises those paths too.
FUZZ_ENVIRONMENT = ASAN_OPTIONS=allocator_may_return_null=1:max_allocation_size_mb=64
# The parsers take only a few names from the solver, whose kernels need minutes to instrument.
FUZZ_BUILD = --no-print-directory BUILD=$(BUILD)/fuzz CC=$(FUZZ_CC) OPENMP= CFLAGS="$(FUZZ_CFLAGS)" \
	FUZZ_SOLVER="$(BUILD)/libhybridpc.a -lgomp"
FUZZ_SHARED = $(FUZZ_SUPPORT:%.c=$(BUILD)/obj/%.o) $(BUILD)/libhybridpc_io.a

.PHONY: fuzz fuzz-shared $(FUZZ_NAMES:%=fuzz-%)
fuzz: $(FUZZ_NAMES:%=fuzz-%)

fuzz-shared: $(BUILD)/libhybridpc.a
	@$(MAKE) $(FUZZ_BUILD) $(FUZZ_SHARED:$(BUILD)/%=$(BUILD)/fuzz/%)

$(FUZZ_NAMES:%=fuzz-%): fuzz-%: fuzz-shared
	@$(MAKE) $(FUZZ_BUILD) $(BUILD)/fuzz/fuzz_$*
	@mkdir -p $(BUILD)/fuzz/corpus/$*
	$(FUZZ_ENVIRONMENT) $(BUILD)/fuzz/fuzz_$* -max_total_time=$(FUZZ_SECONDS) -timeout=20 \
		-verbosity=0 -print_final_stats=1 -artifact_prefix=$(BUILD)/fuzz/$*- \
		$(BUILD)/fuzz/corpus/$* $(wildcard tests/fuzz/seeds/$*)

$(BUILD)/fuzz_%: $(BUILD)/obj/tests/fuzz/fuzz_%.o $(FUZZ_SHARED)
	$(LINK) -fsanitize=fuzzer $^ $(FUZZ_SOLVER) $(LIBS) -o $@
