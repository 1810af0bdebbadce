# `make bench-kernels` times the solver's hot operations against CHOLMOD and the machine's limits.
KERNELS_BENCH_OBJECTS := $(patsubst %,$(BUILD)/obj/benchmarks/kernels/%.o, \
	main harness machine rival operations_d operations_z)

.PHONY: bench-kernels
bench-kernels: $(BENCH)/kernels $(BENCH_SEQUENCES:%=%/run.json)
	for folder in $(BENCH_SEQUENCES); do $(BENCH_ENVIRONMENT) $< $$folder/run.json || exit; done

$(BENCH)/kernels: $(KERNELS_BENCH_OBJECTS) $(ARCHIVES)
	@mkdir -p $(@D)
	$(LINK) $^ $(LIBS) -o $@

$(BUILD)/obj/benchmarks/kernels/machine.o: override CFLAGS += -O2 -march=native -ffp-contract=fast
$(BUILD)/lint/plain/benchmarks/kernels/operations.c.ok: TIDY_FLAGS = -DHPC_COMPLEX=1
