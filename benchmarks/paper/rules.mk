# `make paper REDO=hybrid` repeats one method's runs; REDO=all repeats everything.
PAPER_PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)

.PHONY: paper
paper: $(BUILD)/pufe
	@$(PAPER_PYTHON) -c 'import matplotlib, scipy' 2>/dev/null || \
		.ci/packages python3-matplotlib python3-scipy
	$(PAPER_PYTHON) -B benchmarks/paper/reproduce.py --pufe $(BUILD)/pufe --cache $(BUILD)/paper \
		$(addprefix --redo ,$(REDO)) $(PAPER_FLAGS)
