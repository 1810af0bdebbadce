# These tests link the program's own objects, and find the program itself in $PUFE.
PUFE_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/pufe/test_*.c))

$(BUILD)/obj/tests/pufe/%.o: PROJECT_FLAGS += -Ibenchmarks/pufe
$(PUFE_TESTS): $(filter-out %/main.o,$(PUFE_OBJECTS))
$(PUFE_TESTS): TEST_LDFLAGS += $(ARCHIVES)

check: $(BUILD)/pufe
check: export PUFE = $(abspath $(BUILD)/pufe)
