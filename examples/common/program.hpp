#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/run.hpp"

namespace CLI {
class App;
}

namespace railopt::cli {

/// A subcommand, for adding options of its own. The variables must outlive `program::main`.
class command {
 public:
  explicit command(CLI::App& parser) : parser_{&parser} {}

  command& flag(const std::string& name, bool& value, const std::string& help);
  command& option(const std::string& name, std::string& value, const std::string& help);
  command& option(const std::string& name, std::optional<double>& value, const std::string& help);
  command& option(const std::string& name, std::optional<int>& value, const std::string& help);
  /// A value that must follow the command's input.
  command& argument(const std::string& name, std::string& value, const std::string& help);
  /// One or more values. Without dashes in the name, they follow the command's input.
  command& list(const std::string& name, std::vector<std::string>& values, const std::string& help);
  /// `--name [PORT]`, which alone means 0.
  command& port(const std::string& name, std::optional<int>& value, const std::string& help);

 private:
  CLI::App* parser_;
};

struct command_text {
  std::string name;
  std::string help;
  std::string input = "CASE.toml";
};

/// The command line that the three programs share:
///
///     cli::program program{"railopt-yard", "Plans shunting."};
///     program.planner({"depot", "Plan a depot's day"}, 60s, [](cli::run& run) {
///       const auto problem = read(run.input());
///       const auto plan = solve(problem, {.search = run.search(), .method = run.method()});
///       io::write_summary(run.folder(), {plan.status, plan.objective, plan.bound, run.elapsed()});
///       return run.finish(plan.status, "30 shunts");
///     });
///     return program.main(argc, argv);
class program {
 public:
  using action = std::function<exit_status(run&)>;

  program(const std::string& name, const std::string& description);
  ~program();

  /// `NAME INPUT -o DIR`, with the flags of a search. The time limit holds where the user sets no limit of either kind.
  command planner(const command_text& text, wall_time default_time_limit, action act);
  /// `NAME INPUT DIR`, for a command that reads a plan.
  command checker(const command_text& text, action act);
  /// `NAME INPUT`, for any other command.
  command tool(const command_text& text, const std::string& input_help, action act);
  /// Later commands named "NAME WORD" go under this one.
  void group(const std::string& name, const std::string& help);

  /// Runs the chosen command. Whatever it throws is printed, and is bad input.
  int main(int argc, const char* const* argv);

 private:
  struct state;
  std::unique_ptr<state> state_;
};

}  // namespace railopt::cli
