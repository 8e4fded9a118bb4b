"""What programs import from numexpr.utils."""

from rpnjit.numexpr._threads import (detect_number_of_cores, detect_number_of_threads,
                                     get_num_threads, get_vml_num_threads, get_vml_version,
                                     set_num_threads, set_vml_accuracy_mode, set_vml_num_threads)

__all__ = ["detect_number_of_cores", "detect_number_of_threads", "get_num_threads",
           "get_vml_num_threads", "get_vml_version", "set_num_threads", "set_vml_accuracy_mode",
           "set_vml_num_threads"]
