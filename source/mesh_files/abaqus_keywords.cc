#include "abaqus_keywords.h"

#include <embrittle/base/text.h>

#include <boost/algorithm/string.hpp>

namespace Embrittle {
namespace {
using Words = std::vector<std::string>;

/// The keywords that are read, with all their parameters.
const std::map<std::string, Words> read_keywords = {
    {"node", {"nset", "input", "system"}},
    {"element", {"type", "elset", "input", "file", "offset", "solidelementnumbering"}},
    {"nset", {"nset", "elset", "generate", "instance", "internal", "unsorted", "input"}},
    {"elset", {"elset", "generate", "instance", "internal", "unsorted", "input"}},
    {"surface",
     {"name", "type", "combine", "crop", "internal", "trim", "property", "filletradius", "maxratio",
      "regiontype", "nooffset", "nothick", "scalethick", "input"}},
    {"tie",
     {"name", "adjust", "positiontolerance", "tiednset", "type", "norotation", "nothickness",
      "constraintratio", "cyclicsymmetry"}},
    {"userelement",
     {"type", "nodes", "coordinates", "properties", "iproperties", "variables", "unsymm", "linear",
      "file", "integration", "tensor", "format", "oldelement", "input"}},
    {"part", {"name"}},
    {"assembly", {"name"}},
    {"instance", {"name", "part", "instance", "library"}},
    {"endpart", {}},
    {"endassembly", {}},
    {"endinstance", {}},
    {"include", {"input", "password"}}};

const Words mesh_generators = {"ngen",        "nfill",  "ncopy",  "nmap",
                               "elgen",       "elcopy", "system", "symmetricmodelgeneration",
                               "imperfection"};
const Words sections = {"solidsection", "shellsection",       "membranesection",
                        "beamsection",  "beamgeneralsection", "shellgeneralsection"};

/// What the model lacks if these are passed over.
const std::map<std::string, Words> model_keywords = {
    {"the nodes that it links move freely",
     {"equation", "mpc", "coupling", "kinematiccoupling", "distributingcoupling", "rigidbody",
      "embeddedelement", "shelltosolidcoupling", "fastener", "cyclicsymmetrymodel",
      "pretensionsection"}},
    {"there is no contact, and bodies pass through each other",
     {"contact", "contactpair", "contactinclusions", "gap"}},
    {"x, y and z are the global directions at its nodes too", {"transform"}},
    {"all elements are there throughout", {"modelchange"}},
    {"its crack is not there. Give that by Fracture/Cracks", {"enrichment"}}};

const Words &known_keywords() {
  static const Words all = [] {
    // These two are keywords of their own, and no abbreviations.
    Words words = {"kinematic", "distributing"};
    for (const auto &entry : read_keywords)
      words.push_back(entry.first);
    for (const auto &entry : model_keywords)
      words.insert(words.end(), entry.second.begin(), entry.second.end());
    for (const Words *list : {&mesh_generators, &sections})
      words.insert(words.end(), list->begin(), list->end());
    return words;
  }();
  return all;
}

Words starting_with(const std::string &written, const Words &names) {
  if (is_among(written, names))
    return {written};
  Words found;
  std::copy_if(names.begin(), names.end(), std::back_inserter(found),
               [&](const std::string &name) { return boost::starts_with(name, written); });
  return found;
}

std::string as_written(const AbaqusBlock &block) {
  return block.head.fields()[0];
}

/// Each plane element has the thickness of its section there, and all have the same here.
void compare_thicknesses(const std::vector<AbaqusBlock> &deck, ImportedMesh &mesh) {
  std::set<double> thicknesses;
  for (const AbaqusBlock &block : deck) {
    if (!is_among(block.keyword, sections) || boost::starts_with(block.keyword, "beam"))
      continue;
    const auto fields = block.lines.empty() ? Words() : block.lines[0].fields();
    const double given = fields.empty() ? 0 : std::strtod(fields[0].c_str(), nullptr);
    if (thicknesses.insert(given > 0 ? given : 1).second && thicknesses.size() == 2)
      mesh.warnings.push_back(block.head.place() + ": this section is not as thick as those " +
                              "before it, but a 2D case is of one thickness. Scale the values of " +
                              "its region instead.");
  }
}
} // namespace

std::string completed(const std::string &written, const Words &names) {
  const Words found = starting_with(written, names);
  return found.size() == 1 && !written.empty() ? found[0] : "";
}

void complete_names(AbaqusBlock &block) {
  const auto complete = [&](const std::string &written, const Words &names) {
    Words found = starting_with(written, names);
    // "cont" is short for "contact", though that starts other keywords too.
    std::sort(found.begin(), found.end());
    if (!found.empty() && !boost::starts_with(found.back(), found[0]))
      block.head.fail("'" + written + "' may stand for " + join(found, " or ") + ". Write it out.");
    return found.empty() ? written : found[0];
  };
  if (!block.keyword.empty())
    block.keyword = complete(block.keyword, known_keywords());
  const auto known = read_keywords.find(block.keyword);
  if (known == read_keywords.end())
    return;
  std::map<std::string, std::string> options;
  for (const auto &[name, value] : block.options)
    if (!name.empty())
      options[complete(name, known->second)] = value;
  block.options = options;
}

bool bears_on_mesh(const AbaqusBlock &block) {
  return read_keywords.count(block.keyword) > 0;
}

bool continues_keyword(const AbaqusBlock::Line &head, const AbaqusBlock::Line &next) {
  if (head.text.back() != ',' || std::isalpha(static_cast<unsigned char>(next.text[0])) == 0)
    return false;
  const auto known =
      read_keywords.find(completed(comparable(head.fields()[0].substr(1)), known_keywords()));
  const std::string first = comparable(next.fields()[0]);
  return known == read_keywords.end() || first.find('=') != first.npos ||
         (first.size() > 2 && !completed(first, known->second).empty());
}

void remark_on_keywords(const std::vector<AbaqusBlock> &deck, ImportedMesh &mesh) {
  Words passed_over;
  std::map<std::string, std::size_t> counts;
  for (const AbaqusBlock &block : deck)
    ++counts[block.keyword];
  for (const AbaqusBlock &block : deck) {
    if (const auto known = read_keywords.find(block.keyword); known != read_keywords.end()) {
      for (const auto &option : block.options)
        if (!is_among(option.first, known->second))
          mesh.warnings.push_back(block.head.place() + ": " + as_written(block) +
                                  " has no parameter '" + option.first + "'. Check its spelling.");
      continue;
    }
    if (is_among(block.keyword, mesh_generators) && !(block.lines.empty() && block.options.empty()))
      block.head.fail("this keyword makes or moves nodes or elements, which is not supported. "
                      "Have Abaqus/CAE write the mesh out in full.");
    const std::size_t count = std::exchange(counts[block.keyword], 0);
    if (count == 0)
      continue;
    passed_over.push_back(as_written(block));
    for (const auto &[loss, keywords] : model_keywords)
      if (is_among(block.keyword, keywords))
        mesh.warnings.push_back(block.head.place() + ": " + as_written(block) +
                                (count > 1 ? " (and " + std::to_string(count - 1) + " more)" : "") +
                                " is not read, so " + loss + ".");
  }
  if (!passed_over.empty())
    mesh.notes.push_back("these keywords are skipped: " + join(passed_over) + ".");
  if (!mesh.elements.empty() && mesh.elements[0].shape->dimension == 2)
    compare_thicknesses(deck, mesh);
}

} // namespace Embrittle
