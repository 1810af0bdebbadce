# typed/ calls the solver's inner functions, so like them it is compiled real and complex.
$(BUILD)/tests/factor/test_ldl: $(patsubst %,$(BUILD)/obj/tests/%.o,factor/typed/trial_d \
	factor/typed/trial_z solver/judge solver/matrix solver/model)
$(BUILD)/tests/factor/test_ldl: TEST_LDFLAGS = $(ARCHIVES) -lldl
