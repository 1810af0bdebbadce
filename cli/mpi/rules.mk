# `make MPI=1` adds build/hybridpc-mpi: the same command, with a team of ranks for a team of one.
MPICC ?= mpicc
MPIRUN ?= mpirun
MPI_OBJECTS := $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard cli/mpi/*.c))

ifeq ($(MPI),1)
all: $(BUILD)/hybridpc-mpi
endif

$(MPI_OBJECTS) $(BUILD)/hybridpc-mpi: private override CC = $(MPICC)
$(BUILD)/hybridpc-mpi: $(filter-out %/team_alone.o,$(CLI_OBJECTS)) $(MPI_OBJECTS) $(ARCHIVES)
	$(LINK) $^ $(LIBS) -o $@

MPI_TEST = $(BUILD)/tests/cli/mpi/test_ranks
$(MPI_TEST): $(addprefix $(BUILD)/obj/tests/cli/,mpi/test_ranks.o harness.o chain.o)
	@mkdir -p $(@D)
	$(LINK) $^ -lcmocka -lcjson -lm -o $@

.PHONY: test-mpi
test-mpi: $(BUILD)/hybridpc $(BUILD)/hybridpc-mpi $(MPI_TEST)
	@HYBRIDPC=$(abspath $(BUILD)/hybridpc) HYBRIDPC_MPI=$(abspath $(BUILD)/hybridpc-mpi) \
		MPIRUN="$(MPIRUN)" tests/run $(MPI_TEST)
