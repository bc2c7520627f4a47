#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "railopt/anneal/move.hpp"
#include "railopt/core/search.hpp"
#include "railopt/train/breaches.hpp"
#include "railopt/train/changes.hpp"

namespace railopt::train {

/// A timetable, and what passengers will complain of in it.
struct judged_timetable {
  rail::timetable timetable;  ///< without what is cancelled
  std::vector<breach> breaches;
  double objective = 0.0;
};

struct reschedule_result {
  solve_status status = solve_status::unknown;  ///< `optimal` if the objective meets the bound
  judged_timetable revised;
  judged_timetable forecast;    ///< with no action taken
  std::vector<change> changes;  ///< in time order
  double bound = 0.0;
  id_vector<train_id, double> unavoidable;  ///< each planned train's share of the bound
  std::vector<std::string> faults;          ///< what `check` finds: nothing, unless the status is `partial`
  std::uint64_t steps = 0;
  std::vector<move_statistics> moves;
};

}  // namespace railopt::train
