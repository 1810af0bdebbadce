# The parts of .ci/run, each a make target. They share one pool of jobs: those that are a single
# long job come first, and those made of many small ones fill the cores at the end.
SHARED_CHECKER = $(wildcard ../shared/tools/check.py)
CI_PARTS = test test-bindings test-mpi test-report regress \
	$(if $(SHARED_CHECKER),check-shared check-shared-hybrid) sanitize lint
CI_PACKAGES = $(LINT_PACKAGES) $(REPORT_PACKAGES) $(BINDINGS_PACKAGES) \
	libopenmpi-dev openmpi-bin python3-scipy

.PHONY: ci programs tools check-shared check-shared-hybrid
ci: $(CI_PARTS:%=ci-%)

# What several parts need is made first, so that no two of them write the same file.
$(CI_PARTS:%=ci-%): ci-tools ci-programs
ci-%:
	+@.ci/part $(BUILD)/ci/$* $(MAKE) $*

tools:
	@.ci/packages $(sort $(CI_PACKAGES))

.SECONDEXPANSION:
programs: all $(BUILD)/pufe $$(TEST_PROGRAMS) $$(RENDER_TEST) $$(BENCH)/kernels $$(BENCH)/time_reading

# Further problems and their checker, where a copy lies beside the checkout.
check-shared-hybrid: CHECK_OPTIONS = -- --method hybrid
check-shared check-shared-hybrid: $(BUILD)/hybridpc
	/usr/bin/python3 $(SHARED_CHECKER) $< $(addprefix ../shared/,cases gpaw public) $(CHECK_OPTIONS)
