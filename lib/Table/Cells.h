// Numbers in cells, with either decimal mark.
#pragma once

#include "Engine/Values.h"

#include <vector>

namespace rpn {

/// Appends the number in a cell to `numbers`, wide as in Array/Elements.h, or gives false if it has
/// none of that type. An empty cell is NaN, which an int cannot be.
bool readCell(std::string_view cell, ValueType type, char decimalMark, std::vector<Cell> &numbers);

/// Given a cell that a parameter of this type has as `value`: the whole number in it, with a plain
/// sign, if that is not exactly `value`. A number with a mark or an exponent is meant as a float,
/// and gives nothing.
std::optional<std::string> findRoundedWhole(std::string_view cell, ValueType type, double value);

/// `number` is wide. Appends nothing for NaN, in either part.
void appendCell(std::string &text, const Cell *number, ValueType type, char decimalMark,
                char separator);

/// Whether the cell reads as a complex number, as any real one does.
bool isNumber(std::string_view cell, char decimalMark);
/// The one mark in a cell that is a number, or NUL.
char markIn(std::string_view cell);
/// Of a number with a mark: whether that may as well group thousands, as in 1,234 and 12.500.
bool mayGroupThousands(std::string_view cell);

} // namespace rpn
