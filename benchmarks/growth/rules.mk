# `make growth-TABLE` prints one table of docs/performance.md, and first makes its sequences.
# GROWTH_OPTIONS go to growth.py, as in "--runs 1".
GROWTH_TABLES = unknowns eigenpairs kpoints ranks lead
GROWTH_unknowns = cual-6 cual-12 cual-19
GROWTH_eigenpairs = ceal-12
GROWTH_kpoints = ceal-2
GROWTH_ranks = ceal-5
GROWTH_lead = ceal-8

.PHONY: $(GROWTH_TABLES:%=growth-%)
.SECONDEXPANSION:
$(GROWTH_TABLES:%=growth-%): growth-%: $(BUILD)/hybridpc \
		$$(addprefix $(BENCH)/,$$(addsuffix /run.json,$$(GROWTH_$$*)))
	$(BENCH_ENVIRONMENT) python3 benchmarks/growth/growth.py $* \
		$(addprefix $(BENCH)/,$(GROWTH_$*)) --hybridpc $< $(GROWTH_OPTIONS)

growth-ranks: $(BUILD)/hybridpc-mpi
