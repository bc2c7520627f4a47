#pragma once

#include <string>

namespace railopt::crew {

/// A broken rule, in a planner's words.
struct fault {
  std::string duty;     ///< empty where the plan as a whole is at fault
  std::string rule;     ///< mostly the rule's key in the case file
  std::string message;  ///< reads on from the duty's name, if there is one
};

}  // namespace railopt::crew
