#pragma once

/// @file
/// The macros that register a class, so that a case can choose it by name.

#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>
#include <embrittle/input/parameters.h>

#include <functional>
#include <map>
#include <memory>

namespace Embrittle {

/// The subclasses of `Base` that a case can choose by name. Built-in ones and plugins enter alike.
///
/// A subclass has a constructor from `const Base::Context &`, and may have a
/// `static void declare_parameters(Parameters &)`.
///
/// Each rank has its own list. Nothing here communicates, but a constructor may, so create on all
/// ranks.
template <typename Base>
class Registry {
public:
  /// What the constructors get.
  using Context = typename Base::Context;

  /// Replaces any earlier class of that name. Call it before the parameters are declared, as
  /// EMBRITTLE_REGISTER does. It returns true, so that it can initialise a constant.
  template <typename Derived>
  static bool add(const std::string &name, const std::string &description) {
    classes()[name] = {description, &Derived::declare_parameters,
                       [](const Context &context) { return std::make_unique<Derived>(context); }};
    return true;
  }

  /// From the exact name. Throws InputError if no class has it.
  static std::unique_ptr<Base> create(const std::string &name, const Context &context) {
    if (classes().count(name) == 0)
      throw InputError("'" + name + "' does not exist in this Dimension. Choose another.");
    return classes().at(name).create(context);
  }

  /// The classes named in the list `path`, in its order, each as by create_named().
  static std::vector<std::unique_ptr<Base>>
  create_listed(const Parameters &parameters, const std::string &path, const Context &context) {
    std::vector<std::unique_ptr<Base>> objects;
    for (const std::string &name : parameters.list(path))
      objects.push_back(create_named(parameters, path, name, context));
    return objects;
  }

  /// From a name as the user spells it in the parameter `path`. Throws InputError if it is unknown.
  static std::unique_ptr<Base> create_named(const Parameters &parameters, const std::string &path,
                                            const std::string &name, const Context &context) {
    const std::string known = nearest(name, names());
    if (comparable(known) != comparable(name))
      parameters.fail(path, "'" + name + "' is unknown." + suggest(name, names()));
    return create(known, context);
  }

  /// One of each class, in the order of names().
  static std::vector<std::unique_ptr<Base>> create_all(const Context &context) {
    std::vector<std::unique_ptr<Base>> objects;
    for (const auto &entry : classes())
      objects.push_back(entry.second.create(context));
    return objects;
  }

  /// Declares the parameter `path` that chooses one class, and the parameters of all classes.
  static void declare_choice(Parameters &parameters, const std::string &path,
                             const std::string &default_name, const std::string &description) {
    parameters.declare_choice(path, {default_name}, description + descriptions());
    // A class may be registered for one dimension only.
    for (const std::string &name : names())
      parameters.add_choice(path, name);
    declare_classes(parameters);
  }

  /// Declares the parameter `path` that lists classes, and the parameters of all classes.
  static void declare_list(Parameters &parameters, const std::string &path,
                           const std::string &default_list, const std::string &description) {
    parameters.declare_text(path, default_list, description + descriptions());
    declare_classes(parameters);
  }

  /// Declares the parameters of all classes, whether or not a case chooses them.
  static void declare_classes(Parameters &parameters) {
    for (const auto &entry : classes())
      entry.second.declare(parameters);
  }

  /// Of all classes, sorted.
  static std::vector<std::string> names() {
    std::vector<std::string> all;
    for (const auto &entry : classes())
      all.push_back(entry.first);
    return all;
  }

private:
  struct Class {
    std::string description;
    std::function<void(Parameters &)> declare;
    std::function<std::unique_ptr<Base>(const Context &)> create;
  };

  static std::map<std::string, Class> &classes() {
    static std::map<std::string, Class> all;
    return all;
  }

  static std::string descriptions() {
    std::string text;
    for (const auto &[name, entry] : classes())
      text += " '" + name + "': " + entry.description;
    return text;
  }
};

/// The base of everything in a Registry. Each run makes its own objects, on each of its ranks, and
/// a study makes many runs in one process: keep nothing in static variables. A constructor may
/// throw InputError, alike on all ranks.
template <typename ContextType>
class Plugin {
public:
  /// What the constructor of a subclass gets, by const reference.
  using Context = ContextType;
  Plugin() = default;
  Plugin(const Plugin &) = delete;
  Plugin &operator=(const Plugin &) = delete;
  virtual ~Plugin() = default;
  /// A subclass hides this to declare parameters of its own. It is called for every registered
  /// class before the case is read, perhaps several times, and must not communicate. If the parent
  /// class has parameters, call its function too.
  static void declare_parameters(Parameters & /*parameters*/) {}
};

} // namespace Embrittle

/// Registers `Derived` under a name, as the library or the plugin loads. Use at namespace scope.
/// `Derived` must be a plain name, without `::` or `<>`. The description goes into that of the
/// parameter that chooses it.
#define EMBRITTLE_REGISTER(Base, Derived, name, description)                                       \
  [[maybe_unused]] const bool Derived##_is_registered =                                            \
      ::Embrittle::Registry<Base>::add<Derived>(name, description);

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments name templates
/// As EMBRITTLE_REGISTER, for two and three dimensions. Name both templates without `<dim>`.
#define EMBRITTLE_REGISTER_TEMPLATE(Base, Derived, name, description)                              \
  [[maybe_unused]] const bool Derived##_is_registered =                                            \
      ::Embrittle::Registry<Base<2>>::add<Derived<2>>(name, description) &&                        \
      ::Embrittle::Registry<Base<3>>::add<Derived<3>>(name, description);
// NOLINTEND(bugprone-macro-parentheses)
