// mapTable: reads chunks, evaluates several at once, and writes them in order.
#include "rpn/Table.h"

#include "Array/Reducer.h"
#include "Array/SharedPoll.h"
#include "Basic/Numbers.h"
#include "Basic/Parallel.h"
#include "Engine/Executable.h"
#include "Engine/Warnings.h"
#include "Table/Cells.h"
#include "Table/Header.h"
#include "Table/Records.h"

namespace rpn {
namespace {

/// The program, and the table whose columns it reads.
class TableJob {
public:
  TableJob(std::string_view text, const Options &options, const TableOptions &table,
           TextStream &stream)
      : options(options), table(table), poll(options.poll), program(compileFor(text, stream)),
        main(detail::ProgramAccess::executableOf(program).module.main()) {
    if (main.results.empty())
      throwError(Diag::CallResultCount, {countOf(0, "result"), "at least one"});
    for (const auto &[name, value] : table.values) {
      if (std::ranges::find(program.params(), name, &Variable::name) == program.params().end())
        throwError(Diag::UnknownName, {quote(name)});
      if (const auto column = std::ranges::find(header->names, name); column != header->names.end())
        throw header->errorAt(column - header->names.begin(), Diag::ValueAndColumn, {quote(name)});
    }
    columns = header->bind(columnNames(program));
    decimalMark = header->findDecimalMark(columns);
    for (const Port &result : main.results)
      noRows.emplace_back(table.reduction.value_or(Reduction::Sum), result.type);
    for (std::size_t i = 0; i < main.params.size(); ++i)
      if (!table.values.contains(program.params()[i].name))
        columnTypes.push_back(main.params[i].type);
    hasWarnedOfRounding.assign(columns.size(), false);
    warnOfBindings();
  }

  /// A cell whose whole number its float parameter cannot hold.
  struct RoundedCell {
    std::size_t input;
    std::string_view cell;
    std::string number;
    double value;
  };
  struct Outcome {
    std::string text;
    std::vector<Reducer> totals;
    /// The first in each column.
    std::vector<RoundedCell> roundedCells;
  };

  /// Warns once for each column. For the calling thread, while no chunk is being evaluated.
  void warnOfRounding(const Chunk &chunk, const Outcome &outcome) {
    for (const RoundedCell &rounded : outcome.roundedCells) {
      if (hasWarnedOfRounding[rounded.input])
        continue;
      hasWarnedOfRounding[rounded.input] = true;
      const std::string name = columnNames(program)[rounded.input];
      const Diagnostic warning =
          chunk.diagnose(table.fileName, rounded.cell, Diag::RoundedWholeNumber,
                         {quote(name), rounded.number, formatWhole(rounded.value),
                          remedyForRounding(name, rounded.number)});
      reportWarnings(options, {&warning, 1});
    }
  }

  [[nodiscard]] Outcome evaluate(const Chunk &chunk) const {
    Rows rows;
    std::exception_ptr badCell;
    try {
      read(chunk, rows);
    } catch (const Error &) {
      // The program may fail in an earlier row.
      badCell = std::current_exception();
    }
    const std::vector<Cell> results = run(chunk, rows);
    if (badCell)
      std::rethrow_exception(badCell);
    Outcome outcome{table.reduction ? "" : format(chunk, rows, results), noRows,
                    std::move(rows.roundedCells)};
    for (std::size_t i = 0; table.reduction && i < noRows.size(); ++i)
      outcome.totals[i].add(std::span(results).subspan(i * rows.count, rows.count));
    return outcome;
  }

  [[nodiscard]] std::string newline() const {
    return header->ending.empty() ? "\n" : header->ending;
  }

  const Options &options;
  const TableOptions &table;
  SharedPoll poll;
  std::optional<Header> header;
  /// Set with `program`. Transforms may remove the last use of a column.
  bool usesColumn = false;
  Program program;
  const Function &main;
  char decimalMark = '.';
  std::vector<Reducer> noRows;

private:
  struct Line {
    std::string_view text;
    std::string_view ending;
    /// A blank line is no row. It is only padded, if it has the cells of one.
    enum : std::uint8_t { Row, Padded, Blank } kind;
  };
  struct Rows {
    std::vector<Line> lines;
    /// Row after row, the cells of the columns that are used.
    std::vector<Cell> inputs;
    std::size_t count = 0;
    std::vector<RoundedCell> roundedCells;
  };

  [[nodiscard]] std::vector<std::string> columnNames(const Program &compiled) const {
    std::vector<std::string> names;
    for (const Variable &param : compiled.params())
      if (!table.values.contains(param.name))
        names.push_back(param.name);
    return names;
  }

  /// The program's names tell which line is the header, and the header which names hide built-ins.
  Program compileFor(std::string_view text, TextStream &stream) {
    using detail::ProgramAccess;
    std::vector<std::string> wanted;
    try {
      Options cheap = options;
      cheap.engine = Engine::Interpreter;
      cheap.onPhase = nullptr;
      cheap.warnings = Warnings::Off;
      wanted = columnNames(compile(text, std::move(cheap)));
    } catch (const Error &) { // NOLINT(bugprone-empty-catch)
      // It may yet be valid with a column named like a built-in. If not, it fails again below.
    }
    auto input = std::make_shared<Input>(text, options);
    input->surroundings.hidingNames = header.emplace(stream, table, wanted).names;
    for (const auto &[name, value] : table.values)
      input->surroundings.givenNames.push_back(name);
    if (options.poll)
      input->options.poll = [this] { poll.poll(); };
    Module module = readModuleAndWarn(*input);
    usesColumn = std::ranges::any_of(module.main().nodes, [&](const Node &node) {
      return node.op == Op::Param && !table.values.contains(std::string(
                                         module.names[module.main().params[node.index()].name]));
    });
    return ProgramAccess::wrap(std::make_shared<Executable>(std::move(input), std::move(module)));
  }

  /// Whether a formula has a reason to use no column: it sums 1 to count the rows, or gets its
  /// values from the host.
  [[nodiscard]] bool mayIgnoreColumns(const Executable &executable) const {
    const Node &last = main.nodes.back();
    const bool isOne =
        last.op == Op::Return && main.nodes[main.operands(last).front()] == Node::ofInt(1);
    return (isOne && table.reduction == Reduction::Sum) ||
           std::ranges::any_of(executable.host.externs, [](const HostFunction *function) {
             return function && function->purity != Purity::Pure;
           });
  }

  /// Also converts the given values, lest each chunk warn of them again.
  void warnOfBindings() {
    const Executable &executable = detail::ProgramAccess::executableOf(program);
    if (!usesColumn && !mayIgnoreColumns(executable)) {
      const Diagnostic warning = makeDiagnostic(executable.input->source, main.results[0].range,
                                                Diag::NoColumnUsed, {quote(table.fileName)});
      reportWarnings(options, {&warning, 1});
    }
    for (std::size_t i = 0; i < main.params.size(); ++i) {
      const auto given = values.find(program.params()[i].name);
      if (given == values.end() || given->second.type() != ValueType::Int ||
          main.params[i].type != Type::Float)
        continue;
      warnIfRounded(*executable.input, executable.module, main.params[i], given->second.asInt());
      given->second = given->second.asFloat();
    }
  }

  void checkLargeFloat(std::string_view cell, double value, std::size_t input, Rows &rows) const {
    if (!heedsWarnings(options) || hasWarnedOfRounding[input] ||
        std::ranges::find(rows.roundedCells, input, &RoundedCell::input) != rows.roundedCells.end())
      return;
    if (auto number = findRoundedWhole(cell, value))
      rows.roundedCells.push_back({input, cell, std::move(*number), value});
  }

  [[noreturn]] void fail(const Chunk &chunk, std::string_view part, Diag diag,
                         DiagArgs args) const {
    throw Error({chunk.diagnose(table.fileName, part, diag, args)});
  }

  [[noreturn]] void rejectCell(const Chunk &chunk, std::string_view cell, std::size_t input) const {
    const std::string name = quote(header->names[columns[input]]);
    if (const char mark = markIn(cell); mark != '\0' && mark != decimalMark)
      fail(chunk, cell, Diag::OtherDecimalMark, {quote(trimCell(cell)), quote({&decimalMark, 1})});
    fail(chunk, cell, Diag::BadCell,
         {quote(trimCell(cell)), name, columnTypes[input] == Type::Int ? "an int" : "a number"});
  }

  void read(const Chunk &chunk, Rows &rows) const {
    const std::size_t width = header->names.size();
    RecordReader reader(chunk.text, header->separator);
    for (Record record; reader.next(record);) {
      if (record.unclosedQuote)
        fail(chunk, {record.unclosedQuote, 1}, Diag::Unterminated, {"quoted cell"});
      if (record.isBlank()) {
        const bool isPadded = width > 1 && record.cells.size() == width;
        rows.lines.push_back({record.text, record.ending, isPadded ? Line::Padded : Line::Blank});
        continue;
      }
      if (record.cells.size() != width)
        fail(chunk, record.cells[std::min(width, record.cells.size() - 1)], Diag::RaggedRow,
             {countOf(record.cells.size(), "cell"), width});
      for (std::size_t i = 0; i < columns.size(); ++i) {
        const auto value = readCell(record.cells[columns[i]], columnTypes[i], decimalMark);
        if (!value)
          rejectCell(chunk, record.cells[columns[i]], i);
        if (columnTypes[i] == Type::Float && std::fabs(value->f) >= largestDenseWhole) [[unlikely]]
          checkLargeFloat(record.cells[columns[i]], value->f, i, rows);
        rows.inputs.push_back(*value);
      }
      rows.lines.push_back({record.text, record.ending, Line::Row});
      ++rows.count;
    }
  }

  /// Gives the results column after column.
  [[nodiscard]] std::vector<Cell> run(const Chunk &chunk, const Rows &rows) const {
    auto elementFor = [](const Variable &variable) {
      return variable.type == ValueType::Int ? Element::Int64 : Element::Float64;
    };
    std::vector<Cell> results(rows.count * main.results.size());
    if (rows.count == 0)
      return results;
    std::vector<Column> inputs;
    const Cell *nextInput = rows.inputs.data();
    for (const Variable &param : program.params()) {
      if (const auto given = values.find(param.name); given != values.end())
        inputs.emplace_back(given->second);
      else
        inputs.emplace_back(nextInput++, rows.count, columns.size() * sizeof(Cell),
                            elementFor(param));
    }
    std::vector<OutColumn> outputs;
    for (const Variable &result : program.results())
      outputs.emplace_back(&results[outputs.size() * rows.count], rows.count, sizeof(Cell),
                           elementFor(result));
    try {
      program.map(inputs, outputs, {.threads = 1});
    } catch (const Error &error) {
      Diagnostic cause = error.diagnostics().front();
      if (!cause.row)
        throw;
      std::size_t before = *std::exchange(cause.row, std::nullopt);
      const Line &line = *std::ranges::find_if(
          rows.lines, [&](const Line &each) { return each.kind == Line::Row && before-- == 0; });
      throw Error({cause, chunk.diagnose(table.fileName, line.text, Diag::InThisRow)});
    }
    return results;
  }

  [[nodiscard]] std::string format(const Chunk &chunk, const Rows &rows,
                                   std::span<const Cell> results) const {
    std::string text;
    text.reserve(chunk.text.size() + 26 * results.size());
    std::size_t row = 0;
    for (const Line &line : rows.lines) {
      text += line.text;
      for (std::size_t i = 0; line.kind != Line::Blank && i < main.results.size(); ++i) {
        text += header->separator;
        if (line.kind == Line::Row)
          appendCell(text, results[i * rows.count + row], main.results[i].type, decimalMark,
                     header->separator);
      }
      text += line.ending;
      if (line.ending.empty())
        text += newline();
      row += line.kind == Line::Row ? 1 : 0;
    }
    return text;
  }

  /// For each parameter that has no value of its own.
  std::vector<std::size_t> columns;
  std::vector<Type> columnTypes;
  std::vector<bool> hasWarnedOfRounding;
  /// Those of the options, in their parameters' types.
  std::map<std::string, Value> values = table.values;
};

std::string extendHeader(const TableJob &job, TextStream &stream) {
  std::string text = std::string(stream.byteOrderMark) + stream.take(job.header->size);
  stream.take(job.header->ending.size());
  for (const Variable &result : job.program.results())
    (text += job.header->separator) += quoteCell(
        result.name.empty() ? "result" : stream.encode(result.name), job.header->separator);
  return text + job.newline();
}

std::string summarize(const TableJob &job, std::span<const Reducer> totals) {
  const bool wraps = detail::ProgramAccess::executableOf(job.program).module.wraps;
  std::string text;
  for (std::size_t i = 0; i < totals.size(); ++i) {
    const std::string &name = job.program.results()[i].name;
    text += (name.empty() ? "" : name + " = ") + totals[i].finish(wraps).toString() + '\n';
  }
  return text;
}

} // namespace

void mapTable(std::string_view program, const Options &options, const TableOptions &table,
              const std::function<std::size_t(std::span<char>)> &read,
              const std::function<void(std::string_view)> &write) {
  withinMemory([&] {
    TextStream stream(read, table);
    TableJob job(program, options, table, stream);
    if (const std::string header = extendHeader(job, stream); !table.reduction)
      write(header);

    // These bound the memory, whatever the size of the file and the number of results.
    constexpr unsigned mostThreads = 8;
    constexpr std::size_t batchBytes = 2 << 20;
    const std::size_t chunkBytes = std::max<std::size_t>((128 << 10) / job.main.results.size(), 64);
    const bool isOrdered =
        detail::ProgramAccess::executableOf(job.program).effects[FunctionId::Main].isObservable;
    const unsigned threads =
        isOrdered ? 1
                  : std::min(mostThreads, table.threads != 0 ? table.threads : availableCores());

    std::vector<Reducer> totals = job.noRows;
    for (bool hasMore = true; hasMore;) {
      std::vector<Chunk> batch;
      for (std::size_t bytes = 0; hasMore && bytes < batchBytes / job.main.results.size();) {
        bytes +=
            batch.emplace_back(stream.nextChunk(chunkBytes, job.header->separator)).text.size();
        hasMore = !batch.back().text.empty();
      }
      std::vector<TableJob::Outcome> outcomes(batch.size());
      auto evaluate = [&](std::size_t i) {
        job.poll.poll();
        outcomes[i] = job.evaluate(batch[i]);
      };
      runInParallel(batch.size(), threads, evaluate, [&] { job.poll.askHost(); });
      job.poll.throwIfStopped();
      for (std::size_t chunk = 0; chunk < batch.size(); ++chunk) {
        const TableJob::Outcome &outcome = outcomes[chunk];
        job.warnOfRounding(batch[chunk], outcome);
        write(outcome.text);
        for (std::size_t i = 0; i < totals.size(); ++i)
          totals[i].add(outcome.totals[i]);
      }
    }
    if (table.reduction)
      write(summarize(job, totals));
  });
}

} // namespace rpn
