#pragma once

#include <memory>

#include "railopt/core/search.hpp"
#include "railopt/crew/disruption.hpp"
#include "railopt/crew/schedule_result.hpp"
#include "railopt/recovery/problem.hpp"
#include "railopt/recovery/result.hpp"

/// The library's searches, which are compiled apart from the commands.
namespace railopt::cli {

[[nodiscard]] crew::schedule_result schedule_crews(const crew::problem& given, const crew::schedule_options& options);

[[nodiscard]] recovery::result recover_service(const recovery::problem& given, const search_options& options);

/// A `crew::rescheduler`.
class rescheduler {
 public:
  explicit rescheduler(const crew::disruption& given);
  rescheduler(const rescheduler&) = delete;
  rescheduler& operator=(const rescheduler&) = delete;
  ~rescheduler();

  crew::reschedule_result run(const crew::indicator_weights& weights, const crew::reschedule_options& options);

 private:
  struct search;
  std::unique_ptr<search> search_;
};

}  // namespace railopt::cli
