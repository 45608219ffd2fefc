#include <embrittle/base/errors.h>
#include <embrittle/discretization/places.h>
#include <embrittle/problems/hydrogen_stores.h>

#include "discretization/cut_cells.h"
#include "discretization/local_formulas.h"

namespace Embrittle {

template <int dim>
void Stores<dim>::declare_parameters(Parameters &parameters) {
  parameters.declare_assignments(
      "Hydrogen/Lattice sites", "108300", "wt ppm", Range::positive(), of_space,
      "N_L, which traps need. The default is six sites an atom, as in bcc iron.");
  Registry<TrapModel>::declare_classes(parameters);
  parameters.declare_assignments(
      "Hydrogen/Initial trap occupancy", "", "", Range::closed(0, 1), of_space,
      "As 'name: 1; ...'. Other traps start in equilibrium with the lattice.");
}

template <int dim>
Stores<dim>::Stores(const Parameters &parameters, const Discretization<dim> &discretization)
    : all(1), parameters(parameters), discretization(discretization),
      models(Registry<TrapModel>::create_all(parameters)) {
  lattice().name = "concentration";
  for (const auto &model : models)
    for (std::size_t i = 0; i < model->traps.size(); ++i) {
      const std::string &name = model->traps[i].name;
      if (std::any_of(all.begin() + 1, all.end(),
                      [&](const Store &s) { return comparable(s.name) == comparable(name); }))
        throw InputError("Hydrogen: two traps are named '" + name + "'. Rename one.");
      Store &store = all.emplace_back();
      store.name = name;
      store.model = model.get();
      store.number = i;
      store.sites_by_region = everywhere(discretization, model->traps[i].sites);
      for (const auto &[region, sites] : model->traps[i].sites_by_region)
        store.sites_by_region.push_back(
            {discretization.specimen.region_in_use(model->traps[i].path, region), sites});
    }
  if (!has_traps())
    return;
  lattice_sites = required_by_region(parameters, discretization.specimen, "Hydrogen/Lattice sites");
  for (const auto &[name, occupancy] : parameters.assignments("Hydrogen/Initial trap occupancy"))
    all[&trap("Hydrogen/Initial trap occupancy", name) - all.data()].initial_occupancy = occupancy;
}

template <int dim>
auto Stores<dim>::trap(const std::string &path, const std::string &name) const -> const Store & {
  std::vector<std::string> names;
  for (auto store = all.begin() + 1; store != all.end(); ++store) {
    if (comparable(store->name) == comparable(name))
      return *store;
    names.push_back(store->name);
  }
  parameters.fail(path, "there is no trap '" + name + "'." + suggest(name, names));
}

template <int dim>
bool Stores<dim>::has_filled_traps() const {
  return std::any_of(all.begin(), all.end(), [](const Store &store) {
    return store.initial_occupancy && !store.initial_occupancy->is_zero();
  });
}

template <int dim>
void Stores<dim>::add_to(State<dim> &state) {
  for (Store &store : all) {
    const std::string name = (store.model != nullptr ? "trap " : "") + store.name;
    state.add_iterate(State<dim>::Kind::conserved, store.amount);
    state.add(name, State<dim>::Kind::conserved, store.accepted);
    state.add("older " + name, State<dim>::Kind::conserved, store.older);
  }
}

template <int dim>
void Stores<dim>::setup(const double time) {
  if (!has_traps())
    return;
  lattice().sites = values_at_cell_nodes(discretization, lattice_sites);
  for (auto store = all.begin() + 1; store != all.end(); ++store)
    if (!may_change(store->sites_by_region))
      store->sites = values_at_cell_nodes(discretization, store->sites_by_region);
  update_sites(time);
}

template <int dim>
void Stores<dim>::update_sites(const double time) {
  for (auto store = all.begin() + 1; store != all.end(); ++store) {
    if (!may_change(store->sites_by_region))
      continue;
    for (const PlacedValue<dim> &entry : store->sites_by_region)
      for (const FieldVariable &variable : entry.value.fields())
        if (!discretization.fields().has(variable.field))
          parameters.fail(store->model->traps[store->number].path,
                          "the sites of '" + store->name + "' use " + variable.symbol +
                              ", which this case does not have. Choose a Material/Model with it.");
    store->sites =
        use_fields(store->sites_by_region)
            ? values_with_fields_at_cell_nodes(discretization, store->sites_by_region, time)
            : values_at_cell_nodes(discretization, store->sites_by_region,
                                   VaryingInput<dim>::Use::amount, time);
  }
}

template <int dim>
void Stores<dim>::initialise(const CellNodeVector &lattice_concentration,
                             const double temperature) {
  lattice().amount = lattice_concentration;
  extrapolate(0);
  prepare_traps(temperature, infinity);
  CellNodeVector change, capacity;
  follow_lattice(change, capacity);
  for (Store &store : all) {
    if (store.initial_occupancy) {
      store.amount =
          values_at_cell_nodes(discretization, everywhere(discretization, *store.initial_occupancy),
                               VaryingInput<dim>::Use::initial);
      std::transform(store.amount.begin(), store.amount.end(), store.sites.begin(),
                     store.amount.begin(), std::multiplies<>());
    }
    store.accepted = store.older = store.amount;
  }
}

template <int dim>
void Stores<dim>::initialise_by_region(const std::vector<PlacedValue<dim>> &lattice_concentration,
                                       const double temperature) {
  constexpr auto initial = VaryingInput<dim>::Use::initial;
  initialise(values_at_cell_nodes(discretization, lattice_concentration, initial), temperature);

  // A trap holds its sites times their occupancy, whose mean is not the product of the means.
  for (auto store = all.begin() + 1; store != all.end(); ++store) {
    const auto filling = store->initial_occupancy
                             ? everywhere(discretization, *store->initial_occupancy)
                             : lattice_concentration;
    const auto varies = [](const PlacedValue<dim> &entry) {
      return entry.place.condition || entry.value.varies_in_space();
    };
    if (std::none_of(filling.begin(), filling.end(), varies) || use_fields(store->sites_by_region))
      continue;
    const CutCells<dim> cut(discretization, {&filling, &store->sites_by_region}, initial);
    const auto amount = [&](const std::size_t cell, const dealii::Point<dim> &point) {
      double share = cut.value_at(filling, cell, point);
      if (!local_temperature.empty())
        store->model->prepare(
            local_temperature[discretization.cell_node_index(cell, discretization.per_cell / 2)],
            infinity);
      if (!store->initial_occupancy)
        share = store->model
                    ->occupancy(store->number, share / cut.value_at(lattice_sites, cell, point), 0)
                    .value;
      return share * cut.value_at(store->sites_by_region, cell, point);
    };
    share_errors(discretization.communicator, [&] { cut.set_means(amount, store->amount); });
    store->accepted = store->older = store->amount;
  }
}

template <int dim>
bool Stores<dim>::extrapolate(const double extrapolation) {
  bool keeps_sign = true;
  for (Store &store : all) {
    store.carried = store.accepted;
    if (extrapolation == 0)
      continue;
    const double margin = 1e-4 * largest_value(store.accepted, discretization.communicator);
    for (std::size_t i = 0; i < store.carried.size(); ++i) {
      store.carried[i] += extrapolation * (store.accepted[i] - store.older[i]);
      keeps_sign = keeps_sign && store.carried[i] >= std::min(store.accepted[i], 0.0) - margin;
    }
  }
  return !dealii::Utilities::MPI::logical_or(!keeps_sign, discretization.communicator);
}

template <int dim>
void Stores<dim>::prepare_traps(const double temperature, const double effective_step) {
  trap_step = effective_step;
  for (const auto &model : models)
    model->prepare(temperature, effective_step);
}

template <int dim>
void Stores<dim>::follow_lattice(CellNodeVector &change, CellNodeVector &capacity) {
  const Store &free = lattice();
  change.resize(free.amount.size());
  std::transform(free.amount.begin(), free.amount.end(), free.carried.begin(), change.begin(),
                 std::minus<>());
  capacity.assign(change.size(), 1);
  for (auto store = all.begin() + 1; store != all.end(); ++store)
    for (std::size_t i = 0; i < change.size(); ++i) {
      if (!local_temperature.empty())
        store->model->prepare(local_temperature[i], trap_step);
      // Interpolation to a new mesh can overfill a trap a little. That share is set free.
      const double sites = store->sites[i];
      const double before = sites > 0 ? std::min(store->carried[i] / sites, 1.0) : 0;
      const auto occupancy =
          store->model->occupancy(store->number, free.amount[i] / free.sites[i], before);
      store->amount[i] = sites * occupancy.value;
      change[i] += store->amount[i] - store->carried[i];
      capacity[i] += sites / free.sites[i] * occupancy.derivative;
    }
}

template <int dim>
void Stores<dim>::accept() {
  for (Store &store : all)
    store.older = std::exchange(store.accepted, store.amount);
}

template <int dim>
void Stores<dim>::reject() {
  for (Store &store : all)
    store.amount = store.accepted;
}

template <int dim>
double Stores<dim>::departure(const double extrapolation) const {
  CellNodeVector sum(lattice().amount.size());
  for (const Store &store : all)
    for (std::size_t i = 0; i < sum.size(); ++i)
      sum[i] += std::abs(store.amount[i] - store.accepted[i] -
                         extrapolation * (store.accepted[i] - store.older[i]));
  return discretization.integral_by_cell(sum);
}

template <int dim>
double Stores<dim>::content() const {
  double total = 0;
  for (const Store &store : all)
    total += discretization.integral_by_cell(store.amount);
  return total;
}

template <int dim>
double Stores<dim>::retardation(const double lattice_concentration,
                                const double temperature) const {
  double factor = 1;
  for (const auto &model : models)
    model->prepare(temperature, infinity);
  for (auto store = all.begin() + 1; store != all.end() && lattice_concentration > 0; ++store) {
    double most = 0;
    for (std::size_t i = 0; i < store->sites.size(); i += discretization.per_cell) {
      if (!local_temperature.empty())
        store->model->prepare(local_temperature[i], infinity);
      most = std::max(
          most,
          store->sites[i] *
              store->model->occupancy(store->number, lattice_concentration / lattice().sites[i], 0)
                  .value);
    }
    factor += most / lattice_concentration;
  }
  return factor;
}

template class Stores<2>;
template class Stores<3>;
} // namespace Embrittle
