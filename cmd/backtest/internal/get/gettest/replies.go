package gettest

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"math/rand/v2"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/bsm-backtest/backtest/cmd/backtest/internal/get"
)

// Every dated series covers these years.
const firstYear, lastYear = 2004, 2024

func weekdays() (days []time.Time) {
	for day := time.Date(firstYear, 1, 1, 0, 0, 0, 0, time.UTC); day.Year() <= lastYear; day = day.AddDate(0, 0, 1) {
		if day.Weekday() != time.Saturday && day.Weekday() != time.Sunday {
			days = append(days, day)
		}
	}
	return days
}

func monthEnds() (days []time.Time) {
	for month := range 12 * (lastYear - firstYear + 1) {
		days = append(days, time.Date(firstYear, time.Month(month+2), 0, 0, 0, 0, 0, time.UTC))
	}
	return days
}

// relatives are random, and the same for the same name. They have four decimals, which every machine rounds alike.
func relatives(name string, periods int) []float64 {
	random := rand.New(rand.NewPCG(uint64(crc32.ChecksumIEEE([]byte(name))), 1))
	all := make([]float64, periods)
	for t := range all {
		all[t] = float64(9853+random.IntN(301)) / 10_000
	}
	return all
}

// prices start from 1, which is not among them.
func prices(name string, periods int) []float64 {
	all := relatives(name, periods)
	for t := 1; t < periods; t++ {
		all[t] *= all[t-1]
	}
	return all
}

func writeZipped(w io.Writer, name, content string) {
	archive := zip.NewWriter(w)
	if file, err := archive.Create(name); err == nil {
		_, _ = io.WriteString(file, content)
	}
	_ = archive.Close() // a failure shows in the client
}

func serveFrench(w http.ResponseWriter, r *http.Request) {
	name, isArchive := strings.CutSuffix(r.PathValue("archive"), "_CSV.zip")
	if !isArchive || name == Unknown {
		http.NotFound(w, r)
		return
	}
	columns := strings.Fields("NoDur Durbl Manuf Enrgy HiTec Telcm Shops Hlth Utils Other")
	switch {
	case strings.Contains(name, "Momentum"):
		columns = []string{"Mom"}
	case strings.Contains(name, "5_Factors"):
		columns = strings.Fields("Mkt-RF SMB HML RMW CMA RF")
	case strings.Contains(name, "Factors"):
		columns = strings.Fields("Mkt-RF SMB HML RF")
	}
	dates, layout := monthEnds(), "200601"
	if strings.HasSuffix(strings.ToLower(name), "_daily") {
		dates, layout = weekdays(), "20060102"
	}
	var file strings.Builder
	file.WriteString("These returns are made up.\r\n\r\n," + strings.Join(columns, ",") + "\r\n")
	all := relatives(name, len(dates)*len(columns))
	for t, date := range dates {
		file.WriteString(date.Format(layout))
		for k, column := range columns {
			percent := 100 * (all[t*len(columns)+k] - 1)
			if column == "RF" {
				percent = 0.01
			}
			fmt.Fprintf(&file, ",%8.2f", percent)
		}
		file.WriteString("\r\n")
	}
	writeZipped(w, strings.ToUpper(name)+".CSV", file.String())
}

func serveECB(w http.ResponseWriter, _ *http.Request) {
	days := weekdays()
	dollars, pounds := relatives("USD", len(days)), relatives("GBP", len(days))
	var file strings.Builder
	file.WriteString("Date,USD,GBP,\n")
	for t, day := range slices.Backward(days) {
		fmt.Fprintf(&file, "%s,%.4f,%.4f,\n", day.Format(time.DateOnly), dollars[t]+0.2, pounds[t]-0.2)
	}
	writeZipped(w, "eurofxref-hist.csv", file.String())
}

func serveTwelveData(w http.ResponseWriter, r *http.Request) {
	query := r.URL.Query()
	switch {
	case r.Header.Get("Authorization") != "apikey "+Key:
		fmt.Fprintln(w, `{"code": 401, "message": "wrong key", "status": "error"}`)
		return
	case query.Get("symbol") == Unknown:
		fmt.Fprintln(w, `{"code": 404, "message": "no such symbol", "status": "error"}`)
		return
	}
	size, _ := strconv.Atoi(query.Get("outputsize"))
	days := weekdays()
	closes := prices(query.Get("symbol"), len(days))
	var values []string
	for t, day := range slices.Backward(days) {
		date := day.Format(time.DateOnly)
		if isLeftOut := query.Has("end_date") && date > query.Get("end_date"); !isLeftOut && len(values) < size {
			values = append(values, fmt.Sprintf(`{"datetime": %q, "close": "%.5f"}`, date, 50*closes[t]))
		}
	}
	fmt.Fprintf(w, `{"meta": {"currency": "USD"}, "values": [%s], "status": "ok"}`, strings.Join(values, ","))
}

func serveAlphaVantage(w http.ResponseWriter, r *http.Request) {
	query := r.URL.Query()
	switch {
	case query.Get("apikey") != Key:
		fmt.Fprintln(w, `{"Error Message": "the parameter apikey is invalid or missing"}`)
		return
	case query.Get("symbol") == Unknown:
		fmt.Fprintln(w, `{"Error Message": "Invalid API call"}`)
		return
	}
	dates := append(monthEnds(), time.Date(lastYear+1, 1, 10, 0, 0, 0, 0, time.UTC))
	months := map[string]json.RawMessage{}
	for t, price := range prices(query.Get("symbol"), len(dates)) {
		months[dates[t].Format(time.DateOnly)] = fmt.Appendf(nil,
			`{"4. close": "%.4f", "5. adjusted close": "%.4[1]f"}`, 50*price)
	}
	series, _ := json.Marshal(months) // each part is valid
	fmt.Fprintf(w, `{"Meta Data": {}, "Monthly Adjusted Time Series": %s}`, series)
}

// classicFile has the size and the format of the real one.
func classicFile(m get.ClassicMarket) []byte {
	if strings.HasSuffix(m.Path, ".mat") {
		return matlabFile(m.Periods, m.Assets, relatives(m.Name, m.Periods*m.Assets))
	}
	var header []string
	var columns [][]float64
	for asset := range m.Assets {
		header = append(header, string(rune('A'+asset)))
		columns = append(columns, prices(header[asset], m.Periods))
	}
	file := []byte(strings.Join(header, ",") + "\n")
	for t := range m.Periods {
		for _, column := range columns {
			file = append(strconv.AppendFloat(file, column[t], 'g', -1, 64), ',')
		}
		file[len(file)-1] = '\n'
	}
	return file
}

// matlabFile is a MAT-file of level 5 with one matrix, "data". The values go column by column.
func matlabFile(rows, columns int, values []float64) []byte {
	const miInt8, miInt32, miUint32, miDouble, miMatrix, doubleClass = 1, 5, 6, 9, 14, 6
	file := append(fmt.Appendf(nil, "%-116s", "MATLAB 5.0 MAT-file"), bytes.Repeat([]byte{0}, 8)...)
	file = append(file, 0, 1, 'I', 'M')
	add := func(words ...int) {
		for _, word := range words {
			file = binary.LittleEndian.AppendUint32(file, uint32(word))
		}
	}
	add(miMatrix, 56+8*len(values))
	add(miUint32, 8, doubleClass, 0)
	add(miInt32, 8, rows, columns)
	add(miInt8, 4)
	file = append(file, "data\x00\x00\x00\x00"...)
	add(miDouble, 8*len(values))
	for _, v := range values {
		file = binary.LittleEndian.AppendUint64(file, math.Float64bits(v))
	}
	return file
}
