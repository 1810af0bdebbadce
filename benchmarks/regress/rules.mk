# The regression gate: docs/regression.md. SOLVE_FLAGS go to every `hybridpc solve`.
.PHONY: regress baseline
regress: $(BUILD)/hybridpc $(BUILD)/pufe
	@benchmarks/regress/run check $(BUILD) $(SOLVE_FLAGS)

baseline: $(BUILD)/hybridpc $(BUILD)/pufe
	@benchmarks/regress/run renew $(BUILD) $(SOLVE_FLAGS)
