# `make bench-reading` races the text reader against SciPy's, which it installs under $(BUILD).
# SEQUENCE=DIR names a sequence that pufe wrote; otherwise ceal-8 is made, which is 1.4 GB.
READING = $(BUILD)/bench-reading
READING_SEQUENCE = $(or $(SEQUENCE),$(READING)/ceal-8)
READING_PYTHON ?= $(READING)/venv/bin/python
READING_OPTIONS ?=

.PHONY: bench-reading
bench-reading: $(READING)/time_reading $(READING_SEQUENCE)/run.json $(READING_PYTHON)
	$(READING_PYTHON) benchmarks/reading/race_reading.py $< $(READING_SEQUENCE) $(READING_OPTIONS)

$(READING)/time_reading: $(BUILD)/obj/benchmarks/reading/time_reading.o $(ARCHIVES)
	@mkdir -p $(@D)
	$(LINK) $^ $(LIBS) -o $@

$(READING)/ceal-8/run.json: | $(BUILD)/pufe
	@mkdir -p $(@D)
	$(BUILD)/pufe ceal 8 2.5 --dump $(@D)

$(READING)/venv/bin/python:
	python3 -m venv $(READING)/venv
	$@ -m pip install --quiet 'scipy>=1.12' threadpoolctl || { rm -rf $(READING)/venv; false; }
