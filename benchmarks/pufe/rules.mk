PUFE_OBJECTS := $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard benchmarks/pufe/*.c))

.PHONY: pufe
pufe: $(BUILD)/pufe

$(BUILD)/pufe: $(PUFE_OBJECTS) $(ARCHIVES)
	$(LINK) $^ $(LIBS) -o $@
