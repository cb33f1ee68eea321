"""The sizes of 86 real assemblies, whose pools are private.

They are from Table 5 of Gabriel de Azevedo and Paul Gölz, *Maximally Random Sortition*,
arXiv:2604.02712v1.
"""

import re
from typing import NamedTuple


class Shape(NamedTuple):
    """All that is published of one instance. Its name ends in its number of seats."""

    name: str
    people: int
    features: int
    values: int
    """Over all the features."""

    @property
    def seats(self) -> int:
        return int(self.name.rpartition("_")[2])


# Name, people, features and values, four instances to a line.
_TABLE_5 = """
cca_75     825  4 66     hd_30      239  7 33     mass_a_24   70  5 11     mass_b_37  349  8 32
mass_c_35  118  5 13     mass_d_31  168  9 36     mass_e_36  322  4 13     mass_f_33  158  3  9
mass_g_35  379  8 33     mass_h_36  204  5 14     mass_i_36  106  8 30     mass_j_28  421  7 22
mass_k_36   57  7 17     mass_l_34  133  5 29     mass_m_26   72 13 33     mass_n_32 1098  8 23
mass_o_36  186  6 27     mass_p_29  108  7 39     mass_q_37  543 10 37     mass_r_34  117 10 22
mass_s_29   56 10 50     mass_t_31  121  6 19     mass_u_31  131  6 23     mass_v_49  369  7 28
mass_w_34  148  6 35     mass_x_27  233  6 21     mass_y_28  161  7 28     mass_z_48  498  9 21
nd_a_49    248  4 17     nd_b_52    125  3 12     nd_c_40    133  5 22     nd_d_50    290  3 12
nd_e_50    417  5 28     nexus_170  342  5 33     obf_30     321  8 38     sf_a_35    312  6 22
sf_aa_13    65  6 30     sf_ab_13    37  6 30     sf_ac_28   268  6 22     sf_ad_28   303  6 22
sf_ae_32   163  8 40     sf_af_40   125  7 19     sf_ag_23   122  7 27     sf_ah_42   179  8 34
sf_ai_20   182  8 41     sf_aj_25   205  7 33     sf_ak_15    58  6 22     sf_al_82   515  8 32
sf_am_82   533  8 32     sf_an_82   428  8 32     sf_ao_82   616  8 32     sf_ap_82   548  8 32
sf_aq_82   642  8 32     sf_ar_23   283  8 33     sf_as_22   248  8 33     sf_at_25   360  8 33
sf_au_20   231  8 33     sf_av_22   133  8 34     sf_aw_20    91  8 33     sf_ax_25   140  8 33
sf_ay_23   153  8 34     sf_b_20    250  6 20     sf_c_44    161  7 20     sf_d_40    404  6 19
sf_e_110  1727  7 31     sf_f_21    126  5 27     sf_g_21    152  5 27     sf_h_20    129  5 20
sf_i_55    362  5 16     sf_j_40    302  5 21     sf_k_30    111  3 15     sf_l_23    256  8 34
sf_m_20    197  8 34     sf_n_25    298  8 34     sf_o_22    250  8 34     sf_p_30     85  8 34
sf_q_30    151 10 38     sf_r_30    137 10 37     sf_s_30    167 10 39     sf_t_30    131  9 36
sf_u_30    114  9 36     sf_v_30    112  6 26     sf_w_30    143  7 31     sf_x_30    113 10 38
sf_y_30     98  9 34     sf_z_30    152 10 53
"""

SHAPES = {
    name: Shape(name, *map(int, numbers.split()))
    for name, numbers in re.findall(r"([a-z]\w+)((?: +\d+){3})", _TABLE_5)
}

THE_TEN = (
    "cca_75",
    "hd_30",
    "mass_a_24",
    "nexus_170",
    "obf_30",
    "sf_a_35",
    "sf_b_20",
    "sf_c_44",
    "sf_d_40",
    "sf_e_110",
)
"""Those of the paper's Table 1."""
