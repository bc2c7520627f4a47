#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "railopt/crew/detail/dive_networks.hpp"
#include "railopt/crew/detail/duty_resources.hpp"
#include "railopt/crew/detail/scratch.hpp"
#include "railopt/crew/detail/search_depth.hpp"
#include "railopt/labeling/shortest_path.hpp"

namespace railopt::crew::detail {

/// Finds legal duties of negative reduced cost, by labeling on each family's network.
template <duty_rule... Extra>
class duty_pricer {
 public:
  using payload_type = duty_sketch;

  /// With `each_slot` every base duty is priced on its own, as in the paper.
  duty_pricer(const schedule_model& model, schedule_rules<Extra...> rules, bool each_slot = false)
      : model_{&model}, rules_{std::move(rules)} {
    for (std::size_t number = 0; number < model.families().size(); ++number) {
      const duty_family& family = model.families()[number];
      const std::uint64_t slices = model.families().size() <= few_families && !by_shift(family) ? 2 : 1;
      for (std::uint64_t slice = 0; slice < slices && (!each_slot || family.slots.empty()); ++slice) {
        parts_.push_back({number, family, slice, slices});
      }
      for (std::size_t at = 0; each_slot && at < family.slots.size(); ++at) {
        parts_.push_back({number, {family.depot, family.kind, {family.slots[at]}, family.entries}});
      }
    }
  }

  /// Exact pricing settles for a weaker bound rather than keep more labels for one band, unless it can draw on the
  /// `reserve` that the bands of a part share. Where shifts have tables of their own, they have only that.
  void limit_proofs(double labels, double reserve) {
    proof_labels_ = static_cast<std::size_t>(std::clamp<double>(labels, 1, most_labels));
    proof_reserve_ = static_cast<std::size_t>(std::min(reserve, 1e15));
  }

  [[nodiscard]] std::size_t parts() const { return parts_.size(); }

  [[nodiscard]] pricing_result<duty_sketch> price(const pricing_request& request) {
    const part& own = parts_[request.part];
    const duty_family& family = own.family;
    const bool exact = request.effort == pricing_effort::exact;
    const bool narrowed = !exact && request.open != nullptr;
    const duty_network& network = narrowed ? narrow(own.network, *request.open) : model_->network(own.network, exact);
    pricing_result<duty_sketch> result = limits_of(family);
    duty_prices& prices = memory_.prices;
    prices.set(*model_, family, network, request.duals, exact, request.round * parts() + request.part, narrowed);
    if (prices.slots.empty() || !worth_a_search(network, family.kind)) {
      if (exact) result.least_reduced_cost = 0;
      return result;
    }
    const duty_context context{&model_->given(), &model_->trips(), family.depot, family.kind};
    resources model{rules_, network, prices, memory_.bounds, context};
    const search_depth depth = depth_for(request, family.kind, by_shift(family));
    // The bands shift after each turn through them, so that no duty always signs on at the wrong end of one.
    const std::uint64_t turn = request.round + own.network;
    const seconds origin{random_source{turn / depth.stride}.between(0, band_width.count()) -
                         50 * rail::one_day.count()};
    random_source random{turn * own.slices + own.slice};
    if (by_shift(family)) bound_second_shifts(network, family, depth, exact, random);
    memory_.uses.assign(model_->days_row(), 0);
    double least = -least_gain;
    if (exact && by_shift(family)) {
      memory_.wakings.reset(num_vertices(network.graph));
      model.wakings = &memory_.wakings;
    }
    band_search work{model, request, {}, by_shift(family), least, result.columns};
    std::vector<unproved_band> unproved;
    for (auto [first, end] = out_edges(0U, network.graph); first != end;) {
      if (request.interrupted()) return result;
      const auto number = (network.steps_of(network.graph[*first]).front().start - origin) / band_width + 1;
      sign_on_band band = next_band(network, first, end, origin + number * band_width, most_spread(family.kind));
      if ((turn + number) % (depth.stride * own.slices) != depth.stride * own.slice) continue;
      // The deadline of the last to sign on would lead the few labels of a quick round astray.
      if (!exact) band.deadline -= seconds{random.between(0, (band.latest_sign_on - band.earliest_sign_on).count())};
      ++work.model.band;
      work.terms = terms_for(family, depth.levels, exact, random);
      if (bound_band(work, band) && !sweep(work, band, depth) && exact)
        unproved.push_back({band, work.model.band, hope()});
    }
    if (exact && (unproved.empty() || (request.proof_wanted && prove_all(work, std::move(unproved)))) &&
        model_->complete())
      result.least_reduced_cost = least;
    return result;
  }

 private:
  using resources = duty_resources<Extra...>;

  static constexpr double least_gain = 1e-8;
  static constexpr std::size_t few_families = 4;  ///< too few to keep the threads evenly busy
  static constexpr std::size_t mean_sharers = 2;
  static constexpr double rides_in_a_dive = 300;
  static constexpr std::size_t most_labels = 4'000'000;
  static constexpr seconds finest_deadlines = band_width / 3;
  static constexpr std::size_t vertices_for_each_deadline = 5'000;  ///< beyond this, second shifts share fewer tables

  struct part {
    std::size_t network = 0;
    duty_family family;
    std::uint64_t slice = 0;  ///< which of the family's bands
    std::uint64_t slices = 1;
  };

  /// The work on one band, and where its findings go.
  struct band_search {
    resources model;
    const pricing_request& request;
    work_terms terms;
    bool by_shift = false;
    double& least;
    std::vector<column<duty_sketch>>& columns;
  };

  struct unproved_band {
    sign_on_band band;
    std::size_t number = 0;
    double hope = 0;
  };

  struct working_memory {
    dive_networks<duty_network> narrowed;  ///< by family
    waking_states<typename resources::state> wakings;
    duty_prices prices;
    duty_bounds bounds;
    second_shift_bounds second_shifts;
    path_search<duty_window, resources> search;
    std::vector<duty_edge> path;
    std::vector<std::uint32_t> rows;
    std::vector<std::uint32_t> uses;  ///< of each task's row, by this round's columns
    step_list steps;
    std::size_t reserve = 0;  ///< of labels, in a proof
  };

  [[nodiscard]] const labour_rules& labour() const { return model_->given().rules; }

  [[nodiscard]] const duty_network& narrow(std::size_t family, const open_rows& open) {
    const auto wanted = [&](trip_id piece) {
      const std::uint32_t row = model_->row_of(piece, model_->families()[family].depot);
      return row != schedule_model::no_row && open.wanted[row];
    };
    return memory_.narrowed.at(family, open.stamp, [&](network_narrower& narrower, duty_network& into) {
      const duty_network& whole = model_->network(family, false);
      const std::vector<bool> arcs =
          arcs_for_dive(whole, model_->trips().size(), wanted, rides_in_a_dive, random_source{open.stamp + family});
      narrower.narrow(whole, arcs, labour().break_margin, into);
    });
  }

  /// Whether each shift has tables of its own. One for the whole duty would know nothing of a shift's limits.
  [[nodiscard]] bool by_shift(const duty_family& family) const {
    return family.kind == duty_kind::overnight && labour().shift && !model_->given().workload;
  }

  [[nodiscard]] seconds most_spread(duty_kind kind) const {
    const seconds most = labour().spread.of(kind);
    return kind == duty_kind::day && labour().shift ? std::min(most, labour().shift->spread) : most;
  }

  [[nodiscard]] work_terms terms_for(const duty_family& family, std::int32_t levels, bool exact,
                                     random_source& random) const {
    const duty_kind shifts = by_shift(family) ? duty_kind::day : family.kind;
    seconds most = std::min(labour().work.of(family.kind), labour().spread.of(family.kind));
    if (const std::optional<shift_limit>& shift = labour().shift) {
      most = std::min(most, work_days(shifts) * std::min(shift->work, shift->spread));
    }
    return {exact ? work_scale{most, levels} : work_scale{most, levels, random}, rules_.tariff(), shifts,
            labour().break_margin};
  }

  void bound_second_shifts(const duty_network& network, const duty_family& family, const search_depth& depth,
                           bool exact, random_source& random) {
    const auto thinning = static_cast<int>(num_vertices(network.graph) / vertices_for_each_deadline);
    const seconds spacing =
        std::max(exact ? finest_deadlines : band_width * static_cast<int>(depth.stride), finest_deadlines * thinning);
    const deadline_grid grid{spacing, exact ? spacing : finest_deadlines / 2,
                             seconds{random.between(0, spacing.count() - 1)}};
    memory_.second_shifts.compute(network, memory_.prices,
                                  terms_for(family, std::min(depth.levels, thinning > 1 ? 256 : 512), exact, random),
                                  labour().shift.value_or(shift_limit{}).spread, grid);
    if (exact) memory_.second_shifts.sharpen(network, memory_.prices, labour().shift.value_or(shift_limit{}).spread);
  }

  [[nodiscard]] double least_cost(duty_kind kind) const {
    return rules_.tariff().of_kind(kind) + rules_.tariff().of_work(kind, labour().sign_on + labour().sign_off);
  }

  [[nodiscard]] pricing_result<duty_sketch> limits_of(const duty_family& family) const {
    const double least = least_cost(family.kind);
    return {.most_columns = model_->most_duties(family), .least_cost = least > 0 ? std::optional{least} : std::nullopt};
  }

  /// Late in a dive, most families have too little left to gain.
  [[nodiscard]] bool worth_a_search(const duty_network& network, duty_kind kind) const {
    const duty_prices& prices = memory_.prices;
    double least = prices.signing_on + prices.slots.front().price + rules_.tariff().of_work(kind, {});
    for (const trip_id piece : network.trips) {
      least += work_days(kind) * std::min(prices.arc_costs[cost_index::work(piece)], 0.0);
    }
    return least < 0;
  }

  /// Fills the table. False if no duty of the band can gain.
  bool bound_band(const band_search& work, const sign_on_band& band) {
    const resources& model = work.model;
    return work.by_shift ? memory_.bounds.compute(model.network, band, model.prices, work.terms, memory_.second_shifts,
                                                  model.context)
                         : memory_.bounds.compute(model.network, band, model.prices, work.terms);
  }

  /// The last table's bound on the reduced cost.
  [[nodiscard]] double hope() const { return memory_.prices.signing_on + memory_.bounds.at_start(); }

  /// Lowers `least` to the least reduced cost found. True if no path was lost to a limit.
  bool search(band_search& work, const sign_on_band& band, labeling_options options) {
    options.keep_going = [&](std::size_t) { return !work.request.interrupted(); };
    work.model.window = &band.graph;
    auto& paths = memory_.search;
    paths.run(band.graph, 0, band.graph.last_vertex(), work.model, options, {.cost = memory_.prices.signing_on});
    memory_.reserve -= std::min(memory_.reserve, paths.labels());
    collect(work.model, work.request.effort == pricing_effort::exact, work.columns);
    if (paths.size() > 0) work.least = std::min(work.least, paths.state(0).cost);
    return paths.exact();
  }

  bool sweep(band_search& work, const sign_on_band& band, const search_depth& depth) {
    return search(work, band,
                  {.selection = path_selection::diverse,
                   .cost_limit = std::min(-least_gain, depth.gain_share * hope()),
                   .labels_per_vertex = depth.labels,
                   .label_limit = most_labels});
  }

  /// The most hopeful band goes first: if any must settle for less it is likely that one, and then all may.
  bool prove_all(band_search& work, std::vector<unproved_band> bands) {
    std::ranges::stable_sort(bands, {}, &unproved_band::hope);
    memory_.reserve = proof_reserve_;
    return std::ranges::all_of(bands, [&](const unproved_band& next) {
      work.model.band = next.number;
      return next.hope >= work.least || !bound_band(work, next.band) || prove(work, next.band);
    });
  }

  /// Lowers `least` until it is proved that no duty of the band is below it. False if it was interrupted.
  /// Precondition: the table is the band's.
  bool prove(band_search& work, const sign_on_band& band) {
    const double hoped = hope();
    if (work.by_shift && memory_.reserve == 0) work.least = std::min(work.least, hoped);
    if (hoped >= work.least) return true;
    const std::size_t few = std::min<std::size_t>(proof_labels_, std::size_t{8} * num_vertices(band.graph));
    if (search(work, band, {.cost_limit = work.least, .label_limit = few})) return true;
    if (work.request.interrupted()) return false;
    // The table lets the first to sign on stay as late as the last. If that is what misleads it, narrower bands won't.
    if (band.earliest_sign_on < band.latest_sign_on) {
      if (!bound_band(work, as_if_earliest(band)) || hope() > (hoped + work.least) / 2) {
        return std::ranges::all_of(halves_of(work.model.network, band), [&](const sign_on_band& half) {
          return !bound_band(work, half) || prove(work, half);
        });
      }
      bound_band(work, band);
    }
    const std::size_t many = std::clamp(memory_.reserve / 3, proof_labels_, most_labels);
    // Where the labels run out, less is proved: first half the way to the table's bound, and then only that.
    for (int attempt = 0; attempt < 2 && hoped < work.least; ++attempt) {
      if (search(work, band, {.cost_limit = work.least, .label_limit = many})) return true;
      if (work.request.interrupted()) return false;
      work.least = (work.least + hoped) / 2;
    }
    work.least = std::min(work.least, hoped);
    return true;
  }

  /// The cheapest paths, but few that share a trip: the master gains little from near copies. A ride in a circle can
  /// only serve to dodge a rule, so only an `exact` round offers one.
  void collect(const resources& model, bool exact, std::vector<column<duty_sketch>>& columns) {
    for (std::size_t number = 0; number < memory_.search.size(); ++number) {
      memory_.search.edges(number, memory_.path);
      memory_.rows.clear();
      for (const duty_edge edge : memory_.path) {
        const trip_id piece = cost_index::worked(model.network.graph[edge].cost);
        if (piece.valid()) memory_.rows.push_back(model_->row_of(piece, model.context.depot));
      }
      std::size_t shared = 0;
      for (const std::uint32_t row : memory_.rows) shared += memory_.uses[row];
      if (number > 0 && shared > mean_sharers * memory_.rows.size()) continue;
      column<duty_sketch> found = column_of_path(model);
      if (!exact && travels_in_a_circle(found.payload.steps)) continue;
      for (const std::uint32_t row : memory_.rows) ++memory_.uses[row];
      columns.push_back(std::move(found));
    }
  }

  [[nodiscard]] double cost_of_path(const resources& model) {
    const duty_network& network = model.network;
    const auto on_trips = std::ranges::count_if(
        memory_.path, [&](duty_edge edge) { return network.graph[edge].cost != cost_index::none; });
    const double deadheads = labour().deadhead_cost * static_cast<double>(on_trips);
    if (rules_.tariff().flat() && !rules_.has_own_costs) return rules_.tariff().of_kind(model.context.kind) + deadheads;
    memory_.steps.clear();
    for (const duty_edge edge : memory_.path) {
      std::ranges::copy(network.steps_of(network.graph[edge]), std::back_inserter(memory_.steps));
    }
    return rules_.cost_of(memory_.steps, model.context).value_or(unbounded) + deadheads;
  }

  [[nodiscard]] column<duty_sketch> column_of_path(const resources& model) {
    const duty_context& context = model.context;
    const auto family = std::ranges::find_if(model_->families(), [&](const duty_family& each) {
      return each.depot == context.depot && each.kind == context.kind;
    });
    column<duty_sketch> found{.cost = cost_of_path(model),
                              .payload = {.depot = context.depot, .steps = model.network.outline(memory_.path)}};
    found.entries.reserve(memory_.rows.size() + family->entries.size() + 1);
    for (const std::uint32_t row : memory_.rows) found.entries.push_back({row});
    found.entries.insert(found.entries.end(), family->entries.begin(), family->entries.end());
    if (model_->given().base) {
      const step_list& steps = found.payload.steps;
      const std::size_t slot = model.prices.cheapest_slot(steps.front().start, steps.back().end)->slot;
      found.payload.slot = slot;
      found.entries.push_back({model_->slot_row(slot)});
    }
    return found;
  }

  const schedule_model* model_;
  schedule_rules<Extra...> rules_;
  std::vector<part> parts_;
  std::size_t proof_labels_ = most_labels;
  std::size_t proof_reserve_ = no_label_limit;
  scratch<working_memory> memory_;
};

}  // namespace railopt::crew::detail
