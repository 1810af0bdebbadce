/* The subcommands. Each takes its own name as argv[0] and returns the exit status. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

int solve_command(int argc, char **argv);
int inspect_command(int argc, char **argv);
int convert_command(int argc, char **argv);
int compare_command(int argc, char **argv);
int report_command(int argc, char **argv);

#endif
