// Numbers in cells, with either decimal mark.
#pragma once

#include "IR/Evaluate.h"

namespace rpn {

/// An empty cell is NaN, which an int cannot be. Gives nothing for a cell that is not a number.
std::optional<Cell> readCell(std::string_view cell, ValueType type, char decimalMark);

/// Given a cell that has been read as `value`: the whole number in it, with a plain sign, if that
/// is not exactly `value`. A number with a mark or an exponent is meant as a float, and gives
/// nothing.
std::optional<std::string> findRoundedWhole(std::string_view cell, double value);

/// Appends nothing for NaN.
void appendCell(std::string &text, Cell value, ValueType type, char decimalMark, char separator);

/// The one mark in a cell that is a number, or NUL.
char markIn(std::string_view cell);
/// As in 1,234 and 12.500, where the mark may as well group thousands.
bool mayGroupThousands(std::string_view cell);

} // namespace rpn
