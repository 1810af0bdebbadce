.PHONY: demo
demo: packages
	@$(MAKE) -s all
	$(BUILD)/hybridpc solve matrices/cual-4/run.json --out $(BUILD)/demo
