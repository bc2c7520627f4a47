#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "railopt/labeling/detail/front.hpp"
#include "railopt/labeling/detail/label_store.hpp"
#include "railopt/labeling/options.hpp"
#include "railopt/labeling/resource_model.hpp"

namespace railopt {

/// Told of a vertex that a path may go to next, and of the least that a whole path can cost that way.
template <class Offer>
concept successor_offer = std::invocable<Offer&, std::size_t, double>;

/// An acyclic graph that is never built, with its resource model. Paths lead from vertex 0 to the last one, through
/// rising numbers. `successors` calls a `successor_offer` for each arc from a state's vertex, and may leave out those
/// that cannot lead below the cost limit. `extend` gives the state at such a successor, if the arc is allowed.
template <class Model>
concept implicit_acyclic_model =
    path_state<typename Model::state> && (compares_states<Model> || measures_usage<Model>) &&
    requires(const Model& model, const typename Model::state& state, std::size_t vertex,
             void (&offer)(std::size_t, double)) {
      { model.vertex_count() } -> std::convertible_to<std::size_t>;
      model.successors(state, vertex, offer);
      { model.extend(state, vertex, vertex) } -> std::same_as<std::optional<typename Model::state>>;
    };

/// Labeling on an acyclic graph with too many arcs to list, where a bound rules most of them out for each label. It
/// settles one vertex at a time, and extends a label only when its estimate has come first there, so under
/// `labels_per_vertex` it is a beam search. Keep one for many searches: it reuses its memory.
///
/// O(V + S log S + L F) for V vertices, S successors offered and L labels extended, with at most F at one vertex.
template <implicit_acyclic_model Model>
class implicit_sweep {
 public:
  /// What the model knows of a path.
  using state_type = typename Model::state;

  /// Finds paths that set out in the state `start`, and gives their number. Precondition: there are two vertices.
  std::size_t run(const Model& model, const labeling_options& options = {}, const state_type& start = {}) {
    store_.reset(options);
    const std::size_t target = model.vertex_count() - 1;
    waiting_.resize(std::max(waiting_.size(), target));
    for (std::size_t vertex = 0; vertex < target; ++vertex) waiting_[vertex].clear();
    expand(model, store_.keep({start}));
    for (std::size_t vertex = 1; vertex < target && !store_.must_stop(); ++vertex) {
      if (!waiting_[vertex].empty()) settle(model, vertex, options.labels_per_vertex);
    }
    store_.select(model);
    return size();
  }

  /// The paths of the last run are numbered from the cheapest.
  [[nodiscard]] std::size_t size() const { return store_.arrivals.size(); }
  /// A path's state at the target, valid until the next run. Precondition: `number < size()`.
  [[nodiscard]] const state_type& state(std::size_t number) const {
    return store_.labels[store_.arrivals[number]].state;
  }

  /// A path's vertices in order, without the first and the last, into memory that the caller reuses.
  void vertices(std::size_t number, std::vector<std::size_t>& into) const {
    into.clear();
    for (auto at = store_.labels[store_.arrivals[number]].parent; at != 0; at = store_.labels[at].parent) {
      into.push_back(store_.labels[at].edge);
    }
    std::ranges::reverse(into);
  }

  /// Whether the last run is proved to have missed nothing: no cap or limit took effect.
  [[nodiscard]] bool exact() const { return store_.exact; }
  /// How many labels the last run kept: a measure of its work, and what `label_limit` limits.
  [[nodiscard]] std::size_t labels() const { return store_.labels.size(); }

 private:
  /// Under a cap, a vertex is given up once so many extensions for each label have been tried.
  static constexpr std::size_t tries_for_each_label = 4;

  struct extension {
    double estimate;
    std::uint32_t parent;

    friend bool operator>(const extension& a, const extension& b) {
      return a.estimate > b.estimate || (a.estimate == b.estimate && a.parent > b.parent);
    }
  };

  void expand(const Model& model, std::uint32_t number) {
    const state_type from = store_.labels[number].state;  // a copy, as the arena grows meanwhile
    const std::size_t tail = store_.labels[number].edge;
    const std::size_t target = model.vertex_count() - 1;
    model.successors(from, tail, [&](std::size_t head, double estimate) {
      if (estimate >= store_.cost_limit()) return;
      if (head != target) {
        waiting_[head].push_back({estimate, number});
      } else if (const auto whole = model.extend(from, tail, head); whole && store_.wanted(*whole)) {
        store_.arrive(store_.keep({*whole, number}));
      }
    });
  }

  void settle(const Model& model, std::size_t vertex, std::size_t cap) {
    std::vector<extension>& queue = waiting_[vertex];
    const auto first = static_cast<std::uint32_t>(store_.labels.size());
    const auto state_at = [&](std::size_t at) -> const state_type& { return store_.labels[first + at].state; };
    front_.clear();
    std::ranges::make_heap(queue, std::greater<>{});
    for (std::size_t tries = 0; !queue.empty() && queue.front().estimate < store_.cost_limit(); ++tries) {
      if (store_.labels.size() - first == cap || tries / tries_for_each_label == cap) {
        store_.exact = false;
        break;
      }
      const std::uint32_t parent = queue.front().parent;
      std::ranges::pop_heap(queue, std::greater<>{});
      queue.pop_back();
      const auto longer = model.extend(store_.labels[parent].state, store_.labels[parent].edge, vertex);
      if (!longer || front_.dominates(model, *longer, store_.dominators_needed(), state_at)) continue;
      front_.add(model, *longer);
      store_.keep({*longer, parent, static_cast<std::uint32_t>(vertex)});
    }
    const auto last = static_cast<std::uint32_t>(store_.labels.size());
    for (std::uint32_t number = first; number < last; ++number) expand(model, number);
  }

  /// There are no edges to remember, so that field has the label's vertex.
  detail::label_arena<Model, std::uint32_t> store_;
  std::vector<std::vector<extension>> waiting_;
  detail::front<Model> front_;
};

}  // namespace railopt
