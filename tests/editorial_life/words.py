"""The words of which titles and names are made."""


def listed(text: str) -> list[str]:
    return [" ".join(item.split()) for item in text.split(",")]


MANNERS = listed("""
    chronic, acute, prenatal, seasonal, prolonged, intermittent, repeated, early, delayed, moderate, severe,
    nocturnal, cumulative, transient, sustained, gradual, episodic, residual, localised, excessive, maternal,
    recurrent, sublethal, experimental, simulated, periodic, abrupt, persistent, combined, unpredictable,
    short-term, long-term, low-level, postnatal, historical, incidental
""")
TREATMENTS = listed("""
    metformin therapy, sleep restriction, statin use, iron supplementation, noise exposure, shift work, caffeine
    intake, opioid prescribing, steroid treatment, resistance training, folate deficiency, antibiotic exposure,
    sodium loading, bed rest, tobacco smoking, alcohol withdrawal, fluid restriction, oxygen therapy, lithium
    treatment, social isolation, food insecurity, ozone inhalation, aspirin prophylaxis, protein malnutrition,
    ketamine infusion, arsenic ingestion, mechanical ventilation, heparin dosing, probiotic feeding, insulin
    titration, melatonin administration, zinc depletion, financial hardship, screen viewing, cannabis consumption,
    general anaesthesia, pelvic irradiation, blood transfusion, nutritional counselling, vagal stimulation
""")
ORGANS = listed("""
    renal, hepatic, cardiac, retinal, cortical, pulmonary, arterial, gastric, thyroid, placental, skeletal, spinal,
    pancreatic, intestinal, cochlear, adrenal, venous, dermal, ovarian, splenic, corneal, hippocampal, myocardial,
    bronchial, lymphatic, endothelial, cerebellar, biliary, periodontal, synovial, oesophageal, mitochondrial
""")
SIGNS = listed("""
    fibrosis, perfusion, inflammation, stiffness, atrophy, oedema, calcification, remodelling, permeability,
    thickness, metabolism, injury, oxygenation, regeneration, ischaemia, dysfunction, maturation, ageing, necrosis,
    hypertrophy, innervation, signalling, lesions, volume, senescence, haemorrhage, scarring, recovery, apoptosis,
    elasticity
""")
PATIENTS = listed("""
    preterm infants, older adults, kidney donors, stroke survivors, pregnant women, dialysis patients, elite rowers,
    night nurses, obese adolescents, army recruits, coal miners, asthmatic children, transplant recipients, retired
    footballers, nursing home residents, diabetic veterans, firefighters, textile workers, cancer survivors,
    identical twins, airline pilots, postmenopausal women, burn patients, ballet dancers, lorry drivers, medical
    students, refugees, marathon runners, farm labourers, schoolteachers, toddlers, deep-sea divers, paediatric
    inpatients, former prisoners, family carers, welders
""")
PRESSURES = listed("""
    nitrogen deposition, cattle grazing, canopy thinning, soil compaction, salt intrusion, street lighting, copper
    pollution, peat drainage, prescribed burning, river damming, snow removal, pesticide drift, habitat
    fragmentation, predator exclusion, sediment dredging, winter warming, summer drought, road traffic, fungal
    infection, herbicide spraying, biochar amendment, tidal flooding, selective logging, sewage discharge, gravel
    mining, wind disturbance, nutrient enrichment, frost damage, tourist trampling, litter addition, manure
    spreading, groundwater pumping, hunting pressure, shrub encroachment, fertiliser runoff, bracken clearance
""")
HABITS = listed("""
    foraging, nesting, dispersal, mating, larval, juvenile, breeding, feeding, territorial, migratory, thermal,
    vocal, burrowing, spawning, roosting, overwintering, courtship, genetic, dietary, microbial, parasite, immune,
    reproductive, locomotor, metabolic, antipredator, parental, moulting, hatching, settlement
""")
TRAITS = listed("""
    behaviour, success, diversity, timing, efficiency, tolerance, plasticity, survival, synchrony, investment,
    performance, variation, strategies, costs, preferences, activity, rhythms, resilience, responses, capacity,
    stability, complexity, phenology, specialisation, flexibility, thresholds
""")
ANIMALS = listed("""
    barn owls, brown trout, ground beetles, tree frogs, bumblebees, red squirrels, fiddler crabs, reed warblers,
    wolf spiders, pond snails, grass snakes, horseshoe bats, damselflies, sand lizards, freshwater mussels, wood
    ants, roe deer, sticklebacks, hawk moths, crested newts, pine martens, earthworms, lapwings, mayflies,
    hoverflies, crayfish, dormice, skylarks, grasshoppers, lampreys, otters, woodpeckers, termites, salamanders,
    hedgehogs, oystercatchers
""")
PLACES = listed("""
    Norway, Kenya, Chile, Nepal, Portugal, Ontario, Tasmania, Bavaria, Sichuan, Kerala, Ghana, Estonia, Patagonia,
    Wales, Hokkaido, Oregon, Sicily, Uganda, Vietnam, Peru, Iceland, Morocco, Queensland, Anatolia, Brittany,
    Alaska, Slovenia, Sumatra, Namibia, Galicia, Yunnan, Manitoba, Ecuador, Finland, Botswana, Taiwan, Andalusia,
    Romania, Colombia, Jordan, Scotland, Mongolia, Uruguay, Tunisia, Malawi, Flanders, Texas, Crete
""")
VERBS = listed("""
    alters, reduces, predicts, increases, impairs, shapes, modifies, limits, enhances, disrupts, accelerates,
    suppresses, constrains, promotes, masks, amplifies
""")
DESIGNS = listed("""
    a longitudinal study, a multicentre analysis, evidence from a natural experiment, a matched comparison, a
    Bayesian analysis, a ten-year survey, a controlled experiment, a modelling study, a cross-sectional survey, a
    retrospective analysis
""")
COMMON_SURNAMES = listed("""
    Wang, Li, Zhang, Liu, Chen, Yang, Huang, Zhao, Wu, Zhou, Kim, Lee, Park, Choi, Nguyen, Singh, Kumar, Sharma,
    Patel, Khan, Smith, Johnson, Brown, Jones, Williams, Miller, Garcia, Rodriguez, Martinez, Silva, Santos, Müller,
    Schmidt, Rossi, Sato, Suzuki, Tanaka, Ali, Ahmed, Ivanov
""")
GIVEN_NAMES = listed("""
    Anna, Amir, Aiko, Beatriz, Bruno, Carmen, Chidi, Clara, Daniel, Dmitri, Elena, Emeka, Farah, Felix, Greta,
    Gustavo, Hana, Hassan, Ingrid, Isaac, Jing, Jun, Julia, Jorge, Karin, Kwame, Lei, Leila, Lucas, Maria, Mateo,
    Min, Nadia, Nikhil, Olga, Omar, Paolo, Priya, Qiang, Rachel, Rafael, Sara, Stefan, Sunil, Teresa, Tomás, Ursula,
    Victor, Wei, Xin, Yan, Yusuf, Yuki, Zofia, Helen, Peter, Margaret, Thomas, Ravi, Noor, Hui, Fang, Joanna,
    Michael, Sophie, Henrik, Laura, David, Irene, Martin
""")
ENGLISH_STEMS = listed("""
    Ash, Black, Brad, Brack, Cald, Chad, Cran, Dray, Elm, Fair, Farn, Gals, Hart, Hazel, Holl, Kings, Lang, Lind,
    Marl, Mel, North, Oak, Pem, Rad, Raven, Ruther, Sand, Shel, Stan, Thorn, Twy, Wad, Wex, Whit, Wick, Wood, Yard,
    Ather, Bick, Cotes, Dun, Fen, Gars, Hather, Kirk, Lox, Mars, Nether, Pick, Rams
""")
ENGLISH_ENDS = listed("""
    bourne, brook, bury, combe, croft, dale, field, ford, gate, grave, ham, holme, hurst, leigh, more, ridge, shaw,
    stead, stone, thorpe, ton, well, wick, worth
""")
GERMAN_STEMS = listed("""
    Adler, Birken, Brand, Dorn, Eichen, Falken, Feld, Gold, Grün, Hagen, Hirsch, Kalten, Kirsch, Linden, Mühl, Neu,
    Oster, Rosen, Rothen, Schön, Silber, Stein, Tannen, Unter, Wald, Weiden, Winter, Wolfs, Zell, Ahren, Breiten,
    Erlen, Fichten, Hohen, Lauter, Marien, Nuss, Reichen, Sonnen, Wiesen
""")
GERMAN_ENDS = listed("""
    bach, berger, brunner, dorf, egger, feldt, hauser, heim, hofer, huber, kamp, leitner, meier, rieder, thaler,
    wald
""")
SLAVIC_STEMS = listed("""
    Baran, Bial, Boryn, Chmiel, Dombr, Gaj, Golub, Grab, Jabl, Jawor, Kalin, Karp, Koz, Kras, Lesn, Lip, Malin,
    Marcin, Mroz, Orl, Ostr, Piotr, Radz, Rog, Sadl, Sikor, Sokol, Stan, Tarn, Topol, Wasil, Wron, Zabor, Zielin,
    Zur
""")
SLAVIC_ENDS = listed("""
    owski, ewicz, enko, ovic, ak, czyk, ova, inski, uk, ec
""")
JAPANESE_STEMS = listed("""
    Aka, Ao, Asa, Fuji, Furu, Hama, Haya, Hira, Hoshi, Ishi, Iwa, Kami, Kane, Kita, Kuro, Matsu, Mizu, Mori, Naga,
    Nishi, Oka, Saka, Shima, Shira, Sugi, Taka, Tani, Toyo, Uchi, Yana
""")
JAPANESE_ENDS = listed("""
    bayashi, gawa, guchi, hara, kura, mine, mura, numa, saki, shita, tsuka, zawa, zono, be
""")
