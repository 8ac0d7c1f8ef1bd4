/* Small tables in the many ways that offices and people lay them out. */
#include "drv-import-test.h"

typedef struct {
  const char *name;
  const char *text;
  const char *reading, *mention, *options; /* see drv_test_check_reading() */
} Case;

static const Case cases[] = {
  /* Dates that only the whole column settles. */
  { "excel-months", "date;x\nDec-99;1\nJan-00;2\nFeb-00;3\n", "monthly 1999-12 | x: 1 2 3" },
  { "old-short-years", "date;x\ndez/47;1\njan/48;2\n", "monthly 1947-12 | x: 1 2" },
  { "quarter-codes", "date;x\n201903;1\n201904;2\n202001;3\n", "quarterly 2019-Q3 | x: 1 2 3" },
  { "five-digit-quarters", "date;x\n20193;1\n20194;2\n20201;3\n", "quarterly 2019-Q3 | x: 1 2 3" },
  { "colon-months", "date;x\n1990:11;1\n1990:12;2\n1991:1;3\n", "monthly 1990-11 | x: 1 2 3" },
  { "fraction-quarters", "date;x\n1990.75;1\n1991;2\n1991.25;3\n", "quarterly 1990-Q4 | x: 1 2 3" },
  { "fraction-months", "date;x\n1990.917;1\n1991.000;2\n1991.083;3\n",
    "monthly 1990-12 | x: 1 2 3" },
  { "mid-months", "date;x\n1990.958;1\n1991.042;2\n1991.125;3\n", "monthly 1990-12 | x: 1 2 3" },
  { "comma-months", "date;x\n1990,09;1\n1990,1;2\n1990,11;3\n", "monthly 1990-09 | x: 1 2 3" },
  { "unpadded-months", "date;x\n1990.8;1\n1990.9;2\n1990.1;3\n1990.11;4\n1990.12;5\n1991.1;6\n",
    "monthly 1990-08 | x: 1 2 3 4 5 6" },
  { "fiscal-years", "date;x\n2009/10;1\n2010/11;2\n2011/12;3\n", "annual 2009 | x: 1 2 3" },
  { "float-years", "date;x\n2009.0;1\n2010.0;2\n2011.0;3\n", "annual 2009 | x: 1 2 3" },
  { "noted-years", "date;x\n2009;1\n2010;2\n2011(1);3\n2012 (p);4\n2013*;5\n",
    "annual 2009 | x: 1 2 3 4 5" },
  { "year-ends", "date;x\n31/12/2019;1\n31/12/2020;2\n31/12/2021;3\n", "annual 2019 | x: 1 2 3" },
  { "last-working-days", "date;x\n2021-01-29;1\n2021-02-26;2\n2021-03-31;3\n",
    "monthly 2021-01 | x: 1 2 3" },
  { "rolling-quarters", "date;x\nJan-Mar 2020;1\nApr-Jun 2020;2\nJul-Sep 2020;3\n",
    "quarterly 2020-Q1 | x: 1 2 3" },
  { "iso-weeks", "date;x\n2020-W52;1\n2020-W53;2\n2021-W01;3\n", "weekly 2020-12-21 | x: 1 2 3" },
  { "holiday-week", "date;x\n2021-03-19;1\n2021-03-26;2\n2021-04-01;3\n2021-04-09;4\n",
    "weekly 2021-03-19 | x: 1 2 3 4", "usual day" },
  { "serials", "date;x\n43831;1\n43862;2\n43891;3\n", "monthly 2020-01 | x: 1 2 3" },
  { "daily-serials", "date;x\n43831;1\n43832;2\n43833;3\n43834;4\n",
    "daily 2020-01-01 | x: 1 2 3 4" },
  { "compact-days", "date;x\n20200228;1\n20200229;2\n20200301;3\n", "daily 2020-02-28 | x: 1 2 3" },
  { "us-days", "date;x\n1/12/2021;1\n1/13/2021;2\n1/14/2021;3\n", "daily 2021-01-12 | x: 1 2 3" },
  { "year-first", "date;x\n21/01/30;1\n21/01/31;2\n21/02/01;3\n", "daily 2021-01-30 | x: 1 2 3" },
  { "either-order", "date;x\n01/01/2021;1\n01/02/2021;2\n01/03/2021;3\n",
    "monthly 2021-01 | x: 1 2 3 ?", "day or the month" },
  { "chosen-order", "date;x\n01/01/2021;1\n01/02/2021;2\n01/03/2021;3\n",
    "daily 2021-01-01 | x: 1 2 3", NULL, "date-order=mdy" },
  { "german-months", "date;x\n01.01.2021;1\n01.02.2021;2\n01.03.2021;3\n",
    "monthly 2021-01 | x: 1 2 3" },
  { "year-once", "date;x\n2019 Nov;1\nDec;2\n2020 Jan;3\nFeb;4\n", "monthly 2019-11 | x: 1 2 3 4" },
  { "half-years", "date;x\n2019-S1;1\n2019-S2;2\n2020-S1;3\n", "quarterly 2019-Q1 | x: 1 . 2 . 3",
    "skips" },
  { "footnoted-years", "Jahr;x\n2019 1);1\n2020 2/;2\n2021;3\n", "annual 2019 | x: 1 2 3" },
  { "year-last-digits", "mes;x\n112019;1\n122019;2\n012020;3\n", "monthly 2019-11 | x: 1 2 3" },
  { "unix-time", "timestamp,x\n1609459200,1\n1609545600,2\n", "daily 2021-01-01 | x: 1 2" },
  { "latest-quote", "Date,x\n2020-01-01,1\n2020-02-01,2\n2020-03-01,3\n2020-03-17,4\n",
    "monthly 2020-01 | x: 1 2 3", "2020-03-17" },
  { "shuffled", "date;x\n2020-03;1\n2020-01;2\n2020-02;3\n", "monthly 2020-01 | x: 2 3 1" },
  { "chosen-frequency", "date;x\n2020-01-01;1\n2020-01-02;2\n2020-01-03;3\n",
    "business-daily 2020-01-01 | x: 1 2 3", NULL, "frequency=business-daily" },
  { "chosen-among-mixed", "date,x\n2019,5\n2020,6\n2020-01,1\n2020-02,2\n", "annual 2019 | x: 5 6",
    "another frequency", "frequency=annual" },
  { "month-13", "date,x\n2020-11,1\n2020-12,2\n2020-13,3\n2021-01,4\n", NULL, "2020-13" },
  { "mistyped-date", "date,x\n2020-01,1\n2020-0z,2\n2020-03,3\n2020-04,4\n",
    "monthly 2020-01 | x: 1 . 3 4", "2020-0z" },
  { "mistyped-first", "date,x\n2O20-01,1\n2020-02,2\n2020-03,3\n", "monthly 2020-02 | x: 2 3",
    "2O20-01" },
  { "same-row-twice", "date,x\n2020-01,1\n2020-02,2\n2020-02,2\n", "monthly 2020-01 | x: 1 2",
    "twice" },
  { "hours", "time,x\n2020-01-01 10:00,1\n2020-01-01 11:00,2\n2020-01-02 10:00,3\n", NULL,
    "2020-01-01 appears twice" },
  { "far-date", "date,x\n2020-01-01,1\n2020-01-02,2\n2020-01-04,2\n9020-01-03,3\n", NULL,
    "9020-01-03" },
  { "flagged-periods", "d,x\n2019/03,1\n2019/04 /r1,2\n2020/01 p1,3\n",
    "quarterly 2019-Q3 | x: 1 2 3" },
  { "forecast-years", "d,x\n2019,1\n2020pr,2\n2021 Previsão,3\n", "annual 2019 | x: 1 2 3" },
  { "census-years", ";Ano\n;1996;2000;2001\nBrasil;146825475;169799170;190755799\n",
    "annual 1996 | Brasil: 146825475 . . . 169799170 190755799", "skips" },
  { "weekdays", "d;x\nMo, 06.01.2020;1\nmar 07.01.2020;2\nmié, 8 ene 2020;3\n",
    "daily 2020-01-06 | x: 1 2 3" },
  { "times-of-day", "d;x\n13/01/2020 00h00;1\n14JAN2020:00:00:00;2\n15 Jan 2020 16:00 EST;3\n",
    "daily 2020-01-13 | x: 1 2 3" },
  { "lettered-days", "geo,2020M01D03,2020M01D02\nUS,2,1\n", "daily 2020-01-02 | US: 1 2" },
  { "days-without-years", "d;x\n01/jan;1\n02/jan;2\n03/jan;3\n", "undated 1 | x: 1 2 3 ?",
    "01/jan" },
  { "decembers", "d;x\ndez/01;1\ndez/02;2\ndez/03;3\n", "annual 2001 | x: 1 2 3" },
  { "blank-first", "date;y\n;1\n2020;2\n2021;3\n", "annual 2020 | y: 2 3", "A2" },
  { "years-as-amounts", "Ano;x\n2.019;1,5\n2.020;2\n", "annual 2019 | x: 1.5 2" },
  { "unread-first", "d;x\nvers 2019;1\n2020;2\n2021;3\n", "annual 2020 | x: 2 3", "vers 2019" },

  /* Dates in several columns. */
  { "year-in-the-middle", "Ano;Trim;x\n;III;1\n2019;IV;2\n;I;3\n2020;II;4\n;III;5\n",
    "quarterly 2019-Q3 | x: 1 2 3 4 5" },
  { "first-year-only", "Ano;Mês;x\n2019;Nov;1\n;Dez;2\n;Jan;3\n", "monthly 2019-11 | x: 1 2 3" },
  { "year-at-the-foot", "Mes;x\nFeb;4\n2020 Ene;3\nDic;2\n2019 Nov;1\n",
    "monthly 2019-11 | x: 1 2 3 4" },
  { "span-over-new-year",
    "Año;Trimestre;x\n2019;Oct - Dic;1\n2019;Nov - Ene;2\n2020;Dic - Feb;3\n2020;Ene - Mar;4\n",
    "monthly 2019-12 | x: 1 2 3 4" },
  { "unread-year", "Ano;Mês;x\n2018;Out;1\n;Nov;2\n;Dez;3\n2O19;Mar;4\n;Abr;5\n",
    "monthly 2018-10 | x: 1 2 3", "want of a date: 2" },
  { "database-headings", "CO_ANO;MesRef;x\n2019;11;1\n2019;12;2\n2020;1;3\n",
    "monthly 2019-11 | x: 1 2 3" },
  { "numbered-halves", "Ano;Semestre;x\n2019;1;1\n2019;2;2\n2020;1;3\n2020;2;4\n",
    "quarterly 2019-Q1 | x: 1 . 2 . 3 . 4", "skips" },
  { "year-written-once", "Ano;Mês;x\n2019;Nov;1\n;Dez;2\n2020;Jan;3\n;Fev;4\n",
    "monthly 2019-11 | x: 1 2 3 4" },
  { "unheaded-parts", ";;x\n2019;III;1\n;IV;2\n2020;I;3\n", "quarterly 2019-Q3 | x: 1 2 3" },
  { "month-then-year", "mois;année;x\ndécembre;2019;1\njanvier;2020;2\nfévrier;2020;3\n",
    "monthly 2019-12 | x: 1 2 3" },
  { "one-year", "year,quarter,x\n2020,1,1\n2020,2,2\n2020,3,3\n", "quarterly 2020-Q1 | x: 1 2 3" },
  { "three-parts", "day,month,year,x\n30,12,2019,1\n31,12,2019,2\n1,1,2020,3\n",
    "daily 2019-12-30 | x: 1 2 3" },
  { "period-codes",
    "Series ID,Year,Period,Value\nA,2019,M11,1\nA,2019,M12,2\nA,2019,M13,9\nA,2020,M01,3\n",
    "monthly 2019-11 | Value: 1 2 3", "another frequency" },
  { "totals-between",
    "Año;Mes;x\n2019;Total;9\n;Noviembre;1\n;Diciembre;2\n2020;Total;9\n;Enero;3\n",
    "monthly 2019-11 | x: 1 2 3", "Total" },
  { "year-as-heading", "Periodo;x\n2019\nNoviembre;1\nDiciembre;2\n2020\nEnero;3\n",
    "monthly 2019-11 | x: 1 2 3" },
  { "parts-beside-date",
    "year,month,date,x\n2019,12,2019-12-01,1\n2020,1,2020-01-01,2\n2020,2,2020-02-01,3\n",
    "monthly 2019-12 | year: 2019 2020 2020 | month: 12 1 2 | x: 1 2 3" },
  { "counts-beside-years", "year,strikes,x\n2001,3,1\n2002,4,2\n2003,1,3\n",
    "annual 2001 | strikes: 3 4 1 | x: 1 2 3" },
  { "short-year-parts", "ano;mes;x\n99;12;1\n00;1;2\n", "monthly 1999-12 | x: 1 2" },
  { "ordinal-quarters", "Ano;Trimestre;x\n2019;4º;1\n2020;1º;2\n", "quarterly 2019-Q4 | x: 1 2" },
  { "numbered-names", "Ano;Mês;x\n2019;12 - Dezembro;1\n2020;01 - Janeiro;2\n",
    "monthly 2019-12 | x: 1 2" },
  { "distant-month",
    "Zeit;a;b;c;Label;x\n2019;u;v;w;Dezember;1\n2020;u;v;w;Januar;2\n2020;u;v;w;Februar;3\n",
    "monthly 2019-12 | x: 1 2 3" },
  { "date-last", "x,y,when\n1,4,2020-01\n2,5,2020-02\n", "monthly 2020-01 | x: 1 2 | y: 4 5" },
  { "chosen-column", "a,b,x\n2020-01,2021-05,1\n2020-02,2021-06,2\n", "monthly 2021-05 | x: 1 2",
    NULL, "date-column=b" },
  { "no-such-column", "a,x\n2020-01,1\n", NULL, "no column", "date-column=zzz" },

  /* Time across, and years by months. */
  { "years-over-quarters", ";2019;;2020;\n;T3;T4;T1;T2\nPIB;1;2;3;4\n",
    "quarterly 2019-Q3 | PIB: 1 2 3 4" },
  { "line-numbers", "Line,,2019,2019,2020\nLine,,Q3,Q4,Q1\n1,GDP,1,2,3\n2,Goods,4,5,6\n",
    "quarterly 2019-Q3 | GDP: 1 2 3 | Goods: 4 5 6" },
  { "flags-between", "TIME;2018;;2019;;2020;\nGEO;;;;;;\nSpain;1;p;2;;3;e\nItaly;:;;5;;6;\n",
    "annual 2018 | Spain: 1 2 3 | Italy: . 5 6" },
  { "two-labels",
    "Country,Series,2018 [YR2018],2019 [YR2019],2020 "
    "[YR2020]\nA,gdp,1,2,..\nA,cpi,3,4,5\nB,gdp,6,7,8\n",
    "annual 2018 | A - gdp: 1 2 . | A - cpi: 3 4 5 | B - gdp: 6 7 8" },
  { "labels-last", "2018,2019,2020,Country\n1,2,3,A\n4,5,6,B\n",
    "annual 2018 | A: 1 2 3 | B: 4 5 6" },
  { "dates-over-sectors",
    ";jan 2020;;fev 2020;;mar "
    "2020;\n;Indústria;Serviços;Indústria;Serviços;Indústria;Serviços\nBrasil;1;2;3;4;5;6\n",
    "monthly 2020-01 | Indústria: 1 3 5 | Serviços: 2 4 6" },
  { "continued-below", ";2001;2002;2003\nx;1;2;3\n\n;2004;2005;2006\nx;4;5;6\n",
    "annual 2001 | x: 1 2 3 4 5 6" },
  { "year-like-values", "name,2001,2002,2003,2004\nx,1990,1850,2100,1700\ny,1991,1800,2000,1900\n",
    "annual 2001 | x: 1990 1850 2100 1700 | y: 1991 1800 2000 1900" },
  { "unfinished-year", "Sales\nYear,Q1,Q2,Q3,Q4,Annual\n2020,5,6,-,-,-\n2019,1,2,3,4,10\n",
    "quarterly 2019-Q1 | Sales: 1 2 3 4 5 6" },
  { "months-down",
    "Monat;2019;2020\nJan;1;13\nFeb;2;14\nMär;3;\nApr;4;\nMai;5;\nJun;6;\nJul;7;\nAug;8;\nSep;9;"
    "\nOkt;10;\nNov;11;\nDez;12;\n",
    "monthly 2019-01 | value: 1 2 3 4 5 6 7 8 9 10 11 12 13 14" },
  { "grid-by-region", "Region,Year,I,II,III,IV\nN,2019,1,2,3,4\nS,2019,5,6,7,8\n",
    "quarterly 2019-Q1 | N: 1 2 3 4 | S: 5 6 7 8" },
  { "money-down", "year,M1,M2,M3\n2019,1,2,3\n2020,4,5,6\n",
    "annual 2019 | M1: 1 4 | M2: 2 5 | M3: 3 6" },
  { "money-across", ",2018,2019,2020\nM1,1,2,3\nM2,4,5,6\nM3,7,8,9\n",
    "annual 2018 | M1: 1 2 3 | M2: 4 5 6 | M3: 7 8 9" },
  { "money-long", "year,kind,x\n2019,M1,1\n2019,M2,2\n2020,M1,3\n2020,M2,4\n",
    "annual 2019 | M1: 1 3 | M2: 2 4" },
  { "money-by-month", "date,M1,M2\n2019-01,1,2\n2019-02,4,5\n",
    "monthly 2019-01 | M1: 1 4 | M2: 2 5" },
  { "quintiles", "year,Q1,Q2,Q3,Q4,Q5\n2019,1,2,3,4,5\n",
    "annual 2019 | Q1: 1 | Q2: 2 | Q3: 3 | Q4: 4 | Q5: 5" },
  { "crop-year", "Year,Nov,Dec,Jan\n2019,1,2,3\n", "monthly 2019-11 | value: 1 2 3" },
  { "numbered-quarters", "Trimestre;2018;2019\n1;1;5\n2;2;6\n3;3;\n4;4;\n",
    "quarterly 2018-Q1 | value: 1 2 3 4 5 6" },
  { "number-in-title", "Base,2015\n\n,2018,2019,2020\nGDP,1,2,3\n", "annual 2018 | GDP: 1 2 3" },
  { "year-to-date", ";2018;2019;2020;jan-mar 2020;jan-mar 2021\ny;1;2;3;8;9\n",
    "annual 2018 | y: 1 2 3", "jan-mar 2020" },
  { "total-among-months", "Ano;Jan;Fev;Mar;Jan-Mar\n2018;1;2;3;6\n",
    "monthly 2018-01 | value: 1 2 3" },
  { "average-of-years", ";2010-15;2016;2017;2018\ny;9;1;2;3\n", "annual 2016 | y: 1 2 3",
    "2010-15" },
  { "month-initials", "Año;E;F;M;A;M;J;J;A;S;O;N;D\n2019;1;2;3;4;5;6;7;8;9;10;11;12\n2020;13\n",
    "monthly 2019-01 | value: 1 2 3 4 5 6 7 8 9 10 11 12 13" },
  { "units-between", ";2017;;2018;;2019;\nBrasil;1;%;2;%;3;%\n", "annual 2017 | Brasil: 1 2 3" },
  { "dated-flags", "Area,Y2017,Y2017F,Y2018,Y2018F\nBrazil,1,A,2,E\n",
    "annual 2017 | Brazil: 1 2" },
  { "headings-between", ";2018;2019;2020\nRaw\nGDP;1;2;3\nAdjusted\nGDP;4;5;6\n",
    "annual 2018 | Raw - GDP: 1 2 3 | Adjusted - GDP: 4 5 6" },
  { "titled-tables", "Level\n;2018;2019;2020\nGDP;1;2;3\nChange\n;2018;2019;2020\nGDP;4;5;6\n",
    "annual 2018 | Level - GDP: 1 2 3 | Change - GDP: 4 5 6" },

  /* Long tables. */
  { "notes-beside-value",
    "id,year,value,footnote_codes\nA,2019,1,\nA,2020,2,1\nB,2019,3,\nB,2020,4,1\n",
    "annual 2019 | A: 1 2 | B: 3 4" },
  { "date-and-key-once", "Mês;Local;Var;x\njan 2020;BR;a;1\n;;b;2\nfev 2020;BR;a;3\n;;b;4\n",
    "monthly 2020-01 | a: 1 3 | b: 2 4" },
  { "by-date", "date,country,gdp,cpi\n2019,A,1,5\n2019,B,2,6\n2020,A,3,7\n2020,B,4,8\n",
    "annual 2019 | gdp - A: 1 3 | gdp - B: 2 4 | cpi - A: 5 7 | cpi - B: 6 8" },
  { "two-keys",
    "geo;sex;Periodo;Total\nA;m;2020T2;1\nA;m;2020T1;2\nA;f;2020T2;3\nA;f;2020T1;4\nB;m;2020T2;"
    "5\nB;m;2020T1;6\n",
    "quarterly 2020-Q1 | A - m: 2 1 | A - f: 4 3 | B - m: 6 5" },
  { "numeric-key", "firm,year,x\n1,2019,5\n1,2020,6\n2,2019,7\n2,2020,8\n",
    "annual 2019 | 1: 5 6 | 2: 7 8" },
  { "codes-beside-value",
    "REF_DATE,GEO,UOM_ID,VALUE,STATUS,DECIMALS\n2020-01,A,17,1,,1\n2020-01,B,17,2,,1\n2020-02,A,17,"
    "3,E,1\n2020-02,B,17,4,,1\n",
    "monthly 2020-01 | A: 1 3 | B: 2 4" },
  { "key-written-once", "geo,year,x\nA,2019,1\n,2020,2\nB,2019,3\n,2020,4\n",
    "annual 2019 | A: 1 2 | B: 3 4" },
  { "flag-is-no-key",
    "date,x,flag\n2020-01,1,final\n2020-02,2,final\n2020-03,3,final\n2020-03,4,revised\n", NULL,
    "2020-03 appears twice" },

  /* Headers, notes and other tables. */
  { "no-header", "2020-01,1,4\n2020-02,2,5\n", "monthly 2020-01 | series1: 1 2 | series2: 4 5" },
  { "units-row", "date,gdp,cpi\n,bn,%\n2020,1,2\n2021,3,4\n", "annual 2020 | gdp: 1 3 | cpi: 2 4" },
  { "both-header-rows", "date,gdp,cpi\n,bn,%\n2020,1,2\n2021,3,4\n",
    "annual 2020 | gdp bn: 1 3 | cpi %: 2 4", NULL, "header-rows=2" },
  { "numeric-names", "Date,1,5,10\n2020-01,1,2,3\n2020-02,4,5,6\n",
    "monthly 2020-01 | 1: 1 4 | 5: 2 5 | 10: 3 6" },
  { "properties",
    "Title,Prices\nPreUnit,\nUnit,Index\nRelease date,18-01-2023\nNotes,\n2020 JAN,1\n2020 FEB,2\n",
    "monthly 2020-01 | Prices: 1 2" },
  { "counted-observations",
    ",Sydney\nUnit,Index\nNo. Obs,2\nSeries ID,A1K\nSep-1948,1\nDec-1948,2\n",
    "quarterly 1948-Q3 | Sydney: 1 2" },
  { "dividend", "Date,x\n2020-01-08,3\n2020-01-07,0.77 Dividend\n2020-01-07,2\n2020-01-06,1\n",
    "daily 2020-01-06 | x: 1 2 3" },
  { "dated-foot", "date;x\n2019-11;1\n2019-12;2\n2020-01;3\n15/03/2021\n",
    "monthly 2019-11 | x: 1 2 3" },
  { "dated-title",
    "January 2021\n\ndate,x\n2020-01-01,1\n2020-04-01,2\n2020-07-01,3\n\n15/03/2021\n",
    "quarterly 2020-Q1 | x: 1 2 3" },
  { "same-names", "date,x,x\n2020,1,2\n2021,3,4\n", "annual 2020 | x: 1 3 | x (2): 2 4" },
  { "broken-name", "date,\"Real\n GDP \"\"a\"\"\"\n2020,1\n2021,3\n",
    "annual 2020 | Real GDP \"a\": 1 3" },
  { "header-each-page", "date,x\n2018,1\n2019,2\n\ndate,x\n2020,3\n2021,4\n",
    "annual 2018 | x: 1 2 3 4" },
  { "same-dates-again", ",x\n2018,1\n2019,2\n2020,3\n\nEqual weights\n,x\n2018,4\n2019,5\n2020,6\n",
    "annual 2018 | x: 1 2 3", "Another table" },
  { "remark-amid-data", "date,x\n2018,1\n2019,2\n2020,3\nbreak,see note\n\n2021,4\n",
    "annual 2018 | x: 1 2 3 4" },
  { "other-table", "date,x\n2018,1\n2019,2\n2020,3\n\ndate,y\n2021,4\n2022,5\n",
    "annual 2018 | x: 1 2 3", "Another table" },
  { "side-by-side",
    "Date,x,,Date,y\n2020-01,1,,2020-02,4\n2020-02,2,,2020-03,5\n2020-03,3,,2020-04,6\n",
    "monthly 2020-01 | x: 1 2 3 . | y: . 4 5 6" },
  { "future-rows", "date,x\n2020,1\n2021,2\n2022,\n2023,\n", "annual 2020 | x: 1 2 . ." },
  { "empty-series", "date,x,y\n2020,1,\n2021,2,\n", "annual 2020 | x: 1 2", "“y”" },
  { "skipped-rows", "2001,7\n2002,8\ndate,x\n2020,1\n2021,2\n", "annual 2020 | x: 1 2", NULL,
    "skip-rows=2" },
  { "unquoted-commas", "date,x\n2020-01,1,5\n2020-02,2,5\n",
    "monthly 2020-01 | x: 1 2 | series2: 5 5 ?", "no name" },
  { "cut-short", "date,x,y\n2019,1,2\n2020,3,4\n2021,5", "annual 2019 | x: 1 3 5 | y: 2 4 .",
    "cut short" },

  /* Numbers. */
  { "lone-mark", "ano;x\n2020;1.234\n2021;1.250\n", "annual 2020 | x: 1234 1250 ?", "1.234" },
  { "chosen-mark", "ano;x\n2020;1.234\n2021;1.250\n", "annual 2020 | x: 1.234 1.25", NULL,
    "decimal=point" },
  { "commas-separate", "year,x\n2020,1.234\n2021,1.250\n", "annual 2020 | x: 1.234 1.25" },
  { "quoted-thousands", "year,x\n2020,\"1,234\"\n2021,987\n", "annual 2020 | x: 1234 987 ?",
    "1,234" },
  { "mark-by-column", "year;x;y\n2020;1.5;1,5\n2021;2.125;2,125\n",
    "annual 2020 | x: 1.5 2.125 | y: 1.5 2.125" },
  { "wrong-mark", "year;x\n2020;1,5\n2021;2.5\n2022;3,5\n", "annual 2020 | x: 1.5 . 3.5", "2.5" },
  { "undeclared-code", "year,x\n2020,1\n2021,-999\n2022,3\n", "annual 2020 | x: 1 -999 3", "-999" },
  { "leading-flags", "year;x\n2018;(E) 1\n2019;r 2\n2020;[c]\n2021;4A\n",
    "annual 2018 | x: 1 2 . 4" },
  { "accounting-zero", "ano;x;y\n2020;R$ 5,00;1,5 p.p.\n2021; R$ -   ;2% a.a.\n",
    "annual 2020 | x: 5 0 | y: 1.5 2" },
  { "labels-like-amounts", "year;kind;x\n2020;CPI 1;USD 3\n2021;CPI 2;USD 4\n",
    "annual 2020 | x: 3 4" },
  { "truth", "year,war\n2020,TRUE\n2021,FALSO\n", "annual 2020 | war: 1 0" },
  { "chosen-code", "year,x\n2020,1\n2021,-999.0\n2022,3\n", "annual 2020 | x: 1 . 3", NULL,
    "missing=-999" },

  /* Separators. */
  { "declared", "sep=;\nyear;x\n2020;1\n2021;2\n", "annual 2020 | x: 1 2" },
  { "declared-is-no-name", "sep=;\nx\n1,5\n2,5\n", "undated 1 | x: 1.5 2.5" },
  { "bars", "| year | x |\n|---|---|\n| 2020 | 1 |\n| 2021 | 2 |\n", "annual 2020 | x: 1 2" },
  { "spaces", "# A note\n  year   x    y\n  2020   1.5  3\n  2021  12.5  4\n",
    "annual 2020 | x: 1.5 12.5 | y: 3 4" },
  { "commented-names", "# year x y\n2020 1.5 3\n2021 2.5 4\n",
    "annual 2020 | x: 1.5 2.5 | y: 3 4" },
  { "printed-blanks", "          a     b\n2018    1.5  11.5\n2019    2.5\n2020         13.5\n",
    "annual 2018 | a: 1.5 2.5 . | b: 11.5 . 13.5" },
  { "printed-quarters",
    "     Qtr1 Qtr2 Qtr3 Qtr4\n1960            3.5  4.5\n1961  5.5  6.5  7.5  8.5\n1962  9.5\n",
    "quarterly 1960-Q3 | value: 3.5 4.5 5.5 6.5 7.5 8.5 9.5" },
  { "two-integers", "a,b\n5,1\n3,2\n", "undated 1 | a: 5 3 | b: 1 2" },
  { "bare-decimals", "5,1\n3,2\n", "undated 1 | series1: 5.1 3.2 ?", "decimal marks" },
  { "bare-years", "1990,5\n1991,7\n1992,6\n", "annual 1990 | series1: 5 7 6" },
  { "header-one-short", "\"a\" \"b\"\n\"1\" 5 6\n\"2\" 7 8\n", "undated 1 | a: 5 7 | b: 6 8" },
  { "lines-in-quotes", "\"year,\"\"a\"\"\"\n\"2020,\"\"1.5\"\"\"\n\"2021,\"\"2\"\"\"\n",
    "annual 2020 | a: 1.5 2" },
  { "padded-by-semicolons", "date,a,b;;\n2020-01,1,3;;\n2020-02,2,4;;\n",
    "monthly 2020-01 | a: 1 2 | b: 3 4" },
  { "old-mac", "year,x\r2020,1\r2021,2\r", "annual 2020 | x: 1 2" },
  { "open-quote", "year,x\n2020,\"1\n2021,2\n", NULL, "row 2" },

  /* No dates. */
  { "values-like-years", "x,y\n1990,1\n1850,2\n2010,3\n1999,4\n",
    "undated 1 | x: 1990 1850 2010 1999 | y: 1 2 3 4" },
  { "sorted-like-years", "area,y\n1800,1\n1850,2\n1910,3\n",
    "undated 1 | area: 1800 1850 1910 | y: 1 2 3" },
  { "row-numbers", "\"\",\"x\"\n\"1\",5\n\"2\",6\n", "undated 1 | x: 5 6" },
  { "birthdays", "name,born,x\nA,12/03/1980,5\nB,25/07/1955,6\nC,01/01/2001,7\n",
    "undated 1 | x: 5 6 7" },
  { "series-in-rows", "x,1,2,3,4,5,6\ny,7,8,9,1,2,3\n",
    "undated 1 | x: 1 2 3 4 5 6 | y: 7 8 9 1 2 3" },
  { "trend-stays", "t,y\n1,5\n2,6\n", "undated 1 | t: 1 2 | y: 5 6" },
  { "title-and-total", "Survey of 2020\n\nname,x,y\nAna,1,2\nBia,3,4\nTotal,4,6\n",
    "undated 1 | x: 1 3 | y: 2 4", "total" },
  { "leading-gap", "x,y\nNA,NA\n1,2\n3,4\n", "undated 1 | x: . 1 3 | y: . 2 4" },
  { "undated-units", "x,y\n(kg),(-)\n1,2\n3,4\n", "undated 1 | x: 1 3 | y: 2 4" },
  { "dashes-for-units", "x,y\n-,-\n1,2\n3,4\n", "undated 1 | x: 1 3 | y: 2 4", "dashes" },
  { "dashes-for-gaps", "x,y\n-,-\n1,-\n3,4\n", "undated 1 | x: . 1 3 | y: . . 4" },
  { "numbered-columns", "x,y\n(1),(2)\n5,6\n7,8\n", "undated 1 | x: 5 7 | y: 6 8" },
  { "statistics-below", "id;x\na;1\nb;3\nMédia;2\nDesvio padrão;1\n", "undated 1 | x: 1 3", "A4" },
  { "single-row", "112 118 132 129 121 135\n", "undated 1 | series1: 112 118 132 129 121 135" },
  { "blank-line", "x\n1\n\n3\n4\n5\n", "undated 1 | x: 1 . 3 4 5" },
  { "months-alone", "month,x\nJan,1\nFeb,2\n", "undated 1 | x: 1 2 ?", "Jan" },
  { "given-start", "x\n1\n2\n", "quarterly 1990-Q4 | x: 1 2", NULL, "start=1990-Q4" },
  { "given-frequency", "x\n1\n2\n", "monthly 1990-01 | x: 1 2", NULL,
    "start=1990 frequency=monthly" },
  { "given-weekend", "x\n1\n2\n", "business-daily 2021-01-04 | x: 1 2", NULL,
    "start=2021-01-02 frequency=business-daily" },
  { "given-no-start", "x\n1\n2\n", NULL, "first date", "frequency=monthly" },
  { "given-start-no-rows", "x,y\n-,-\n", NULL, "No series", "start=1990" },
  { "given-nonsense", "x\n1\n2\n", NULL, "soon", "start=soon" },
  { "dates-ignored", "year,x\n2020,1\n2021,2\n", "undated 1 | year: 2020 2021 | x: 1 2", NULL,
    "layout=undated" },

  /* Web pages, and what is no table. */
  { "spans",
    "<table><tr><th rowspan=2>Ano<th "
    "colspan=2>Saldo<tr><th>A<sup>1</sup><th>B<br>C<tr><td>2020<td>1<td "
    "x:num=\"2.25\">2<tr><td>2021<td><b>3</b><td>4</table>",
    "annual 2020 | Saldo A: 1 3 | Saldo B C: 2.25 4" },
  { "cut-page", "<table><tr><td>2020<td>1<tr><td>2021<td>", NULL, "cut short" },
  { "error-page", "<html><body>Not found</body></html>", NULL, "no table" },
  { "empty", "", NULL, "empty" },
  { "blank", " \n\n", NULL, "empty" },
  { "prose", "Dear reader,\nthere is nothing here.\n", NULL, "No series" },
  { "json", "[{\"data\":\"01/01/2020\",\"valor\":\"1\"}]", NULL, "format" },
};

static void
test_case (gconstpointer data)
{
  const Case *self = data;
  g_autoptr (GBytes) bytes = g_bytes_new (self->text, strlen (self->text));

  drv_test_check_reading (bytes, self->options, self->reading, self->mention);
}

static void
test_encodings (void)
{
  static const char *const encodings[] = { "UTF-8",  "UTF-16",       "UTF-16LE", "UTF-16BE",
                                           "UTF-32", "WINDOWS-1252", "MACINTOSH" };

  for (gsize i = 0; i < G_N_ELEMENTS (encodings); i++) {
    gsize size;
    char *text = g_convert ("Mês;Produção – média\nmarço 2020;1\nabril 2020;2\n", -1, encodings[i],
                            "UTF-8", NULL, &size, NULL);
    g_autoptr (GBytes) bytes = g_bytes_new_take (text, size);

    drv_test_check_reading (bytes, NULL, "monthly 2020-03 | Produção – média: 1 2", NULL);
  }

  static const char dos[] = "ano;pre\x87o\n2020;1\n2021;2\n";
  g_autoptr (GBytes) bytes = g_bytes_new_static (dos, strlen (dos));
  drv_test_check_reading (bytes, "encoding=cp850", "annual 2020 | preço: 1 2", NULL);
}

/* Each option is also a flag beside those of a model. */
static void
test_option_names (void)
{
  for (const DrvModel *const *model = drv_models_get (); *model != NULL; model++)
    for (const DrvOption *option = drv_import_model.options; option->name != NULL; option++)
      g_assert_null (drv_model_find_option (*model, option->name));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree char *path = g_strconcat ("/import/layouts/", cases[i].name, NULL);

    g_test_add_data_func (path, &cases[i], test_case);
  }
  g_test_add_func ("/import/encodings", test_encodings);
  g_test_add_func ("/import/option-names", test_option_names);
  return g_test_run ();
}
