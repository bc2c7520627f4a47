// Plans the fitting of a kitchen: when each task can start, how far it can slip, and what decides the end.
#include <chrono>
#include <iostream>
#include <string>

#include "railopt/pert/critical_path.hpp"
#include "railopt/pert/slack.hpp"

int main() {
  using namespace railopt;
  using days = std::chrono::days;
  pert_network<days, std::string> plan;  // an event is a milestone, and an arc a named task
  const pert_event start = plan.add_event();
  const pert_event stripped = plan.add_event();
  const pert_event connected = plan.add_event();
  const pert_event ready = plan.add_event();
  const pert_event done = plan.add_event();
  plan.add_arc(start, stripped, days{2}, "strip out");
  plan.add_arc(stripped, connected, days{4}, "wiring");
  plan.add_arc(stripped, connected, days{3}, "plumbing");
  plan.add_arc(connected, ready, days{5}, "plastering");
  const pert_arc delivery = plan.add_arc(start, ready, days{8}, "delivery");
  plan.add_arc(ready, done, days{3}, "fitting");
  plan.commit();

  const auto latest = latest_times(plan, makespan(plan));
  for (const pert_event event : plan.order()) {
    for (const pert_arc task : plan.out_arcs(event)) {
      const days spare = latest[plan.to(task)] - plan.length(task) - plan.earliest(event);
      std::cout << plan.payload(task) << ": from day " << plan.earliest(event).count() << ", slack " << spare.count()
                << '\n';
    }
  }
  const auto explain = [&] {
    std::cout << "done on day " << plan.earliest(done).count();
    for (const pert_arc task : critical_path{plan, done}) std::cout << " <- " << plan.payload(task);
    std::cout << '\n';
  };
  explain();

  plan.set_length(delivery, days{15});  // what if the units come a week late?
  plan.propagate();
  explain();
  plan.rollback();

  if (!plan.add_arc(done, stripped, days{1}, "measure up").valid()) {
    std::cout << "measuring up cannot wait for:";
    for (const pert_arc task : plan.cycle()) std::cout << ' ' << plan.payload(task) << ';';
    std::cout << '\n';
  }
}
