# Each tests/AREA/test_NAME.c is a cmocka program, linked with the other .c files of its folder.
# The programs run from the top of the checkout, and find the command in $HYBRIDPC.
TEST_SOURCES := $(wildcard tests/*/test_*.c)
TEST_PROGRAMS := $(TEST_SOURCES:%.c=$(BUILD)/%)
test_support = $(patsubst %.c,$(BUILD)/obj/%.o,$(filter-out $(TEST_SOURCES),$(wildcard $(1)*.c)))

.SECONDEXPANSION:
$(TEST_PROGRAMS): $(BUILD)/%: $(BUILD)/obj/%.o $$(call test_support,$$(dir $$*)) $(ARCHIVES)
	@mkdir -p $(@D)
	$(LINK) $^ $(TEST_LDFLAGS) -lcmocka $(LIBS) -o $@

.PHONY: test check sanitize
test: packages
	@$(MAKE) --no-print-directory check

check: $(BUILD)/hybridpc $(TEST_PROGRAMS)
	@HYBRIDPC=$(abspath $(BUILD)/hybridpc) tests/run $(TEST_PROGRAMS)

# In the kernel only heap accesses are watched; the rest would keep its sums out of registers.
SANITIZERS = -fsanitize=address,undefined -fno-sanitize-recover=all
LIGHT_KERNELS = -O2 -fno-sanitize=undefined --param asan-stack=0 -Wno-maybe-uninitialized
sanitize:
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/sanitize CFLAGS="-O1 -g1 $(SANITIZERS)" \
		KERNEL_CFLAGS="$(LIGHT_KERNELS)" check
