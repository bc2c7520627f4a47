#pragma once

#include <filesystem>

#include "common/run.hpp"
#include "railopt/io/case_file.hpp"

namespace railopt::cli {

/// The run's case, once it is known that the output will not replace the base duties that it names.
[[nodiscard]] inline io::case_value read_case_to_plan(const run& run) {
  io::case_value root = io::read_case(run.input());
  if (!root["base"]) return root;
  const std::filesystem::path within = std::filesystem::relative(root["base"].file().path, run.folder());
  if (within == "duties.csv" || within.parent_path().parent_path() == "plans") {
    root["base"].fail("would be replaced by the new duties", "Give -o another folder.");
  }
  return root;
}

}  // namespace railopt::cli
