# Apart from `make test`, because it needs a browser: `chromium`, or the one in $CHROMIUM.
REPORT_PACKAGES = chromium fonts-dejavu-core
RENDER_TEST = $(BUILD)/tests/gate/browser/render
$(RENDER_TEST): $(addprefix $(BUILD)/obj/tests/gate/,browser/render.o sample.o support.o)
	@mkdir -p $(@D)
	$(LINK) $^ -lcmocka -lcjson -lm -o $@

.PHONY: test-report
test-report: $(BUILD)/hybridpc $(RENDER_TEST)
	@command -v "$${CHROMIUM:-chromium}" >/dev/null || .ci/packages $(REPORT_PACKAGES)
	@HYBRIDPC=$(abspath $(BUILD)/hybridpc) tests/run $(RENDER_TEST)
