"""The calculator, and the progress of --csv, on a pseudo-terminal."""

import os
import sys
import time

import pexpect

environment = {**os.environ, "TERM": "xterm", "RPN_HISTORY": sys.argv[1]}


def start(command="rpn-jit", *arguments):
    return pexpect.spawn(command, list(arguments), env=environment, encoding="utf-8", timeout=30)


def enter(calculator, keys, expected):
    calculator.send(keys + "\n")
    calculator.expect_exact(expected)
    calculator.expect(r"(?m)^[>.] ")


calculator = start()
calculator.expect_exact("> ")
enter(calculator, "3 5\x7f4 hyp\t", "\n5\r")
enter(calculator, "begin", "\n")
calculator.send("0 until\n")
time.sleep(1)
calculator.sendintr()
calculator.expect_exact("\x1b[1;31merror: \x1b[0m\x1b[1minterrupted")
calculator.expect_exact("> ")
calculator.send("half a line")
calculator.expect_exact("half a line")
calculator.sendintr()
calculator.expect_exact("> ")
enter(calculator, "111 2 *", "\n5 222\r")
calculator.sendeof()
calculator.expect(pexpect.EOF)
assert calculator.wait() == 0

calculator = start()
calculator.expect_exact("> ")
enter(calculator, "\x1b[A", "\n222\r")
calculator.close()

table = start("sh", "-c",
              "(echo n; seq 200000; sleep 1; seq 200000) | rpn-jit -e n --csv - >/dev/null")
table.expect_exact("MB read")
